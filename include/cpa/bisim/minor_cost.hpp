#pragma once

#include <cpa/bisim/reference/minor_cost.hpp>
