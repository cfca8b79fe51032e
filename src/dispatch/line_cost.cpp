#include "redline/dispatch/settings.hpp"
