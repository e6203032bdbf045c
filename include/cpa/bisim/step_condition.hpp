#pragma once

#include <cpa/bisim/reference/step_condition.hpp>
