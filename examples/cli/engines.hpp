#pragma once

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>
