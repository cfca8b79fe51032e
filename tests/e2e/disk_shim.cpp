// Preloaded into the program by test_durability.py. Logs the calls that order its writes to $SHIM_LOG, as
// lines of "CALL PATH", and fails those that $SHIM_FAIL names as "CALL NAME". Like SMB, it refuses to read a
// locked file.
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

template <class Function>
Function* original(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

int real_close(int descriptor) { return original<int(int)>("close")(descriptor); }

/// False if the call is to fail.
bool note(const std::string& call, const std::filesystem::path& path) {
  const std::string line = call + " " + path.string() + "\n";
  if (const char* log = std::getenv("SHIM_LOG")) {
    const int descriptor = open(log, O_WRONLY | O_CREAT | O_APPEND, 0600);
    if (write(descriptor, line.data(), line.size()) < 0) std::abort();
    real_close(descriptor);
  }
  const char* failing = std::getenv("SHIM_FAIL");
  if (failing == nullptr || call + " " + path.filename().string() != failing) return true;
  errno = EIO;
  return false;
}

std::filesystem::path path_of(int descriptor) {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored);
}

bool is_locked(const char* path) {
  const int descriptor = open(path, O_RDONLY);
  if (descriptor < 0) return false;
  const bool locked = flock(descriptor, LOCK_SH | LOCK_NB) != 0;
  real_close(descriptor);
  return locked;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" int fsync(int descriptor) { return note("fsync", path_of(descriptor)) ? 0 : -1; }

extern "C" int close(int descriptor) {
  const bool succeeds = note("close", path_of(descriptor));
  return real_close(descriptor) == 0 && succeeds ? 0 : -1;
}

extern "C" int rename(const char* from, const char* to) noexcept {
  return note("rename", to) ? original<int(const char*, const char*)>("rename")(from, to) : -1;
}

extern "C" std::FILE* fopen(const char* path, const char* mode) {
  if (note("read", path) && !is_locked(path))
    return original<std::FILE*(const char*, const char*)>("fopen")(path, mode);
  errno = EACCES;
  return nullptr;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
