redline_layer(io USES linalg solver grid dispatch simulation
              LIBRARIES fmt::fmt ZLIB::ZLIB Iconv::Iconv FastFloat::fast_float xxHash::xxhash
                        nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus Threads::Threads)
