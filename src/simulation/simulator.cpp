#include "redline/simulation/simulator.hpp"
