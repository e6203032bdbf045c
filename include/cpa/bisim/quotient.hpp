#pragma once

#include <cpa/bisim/reference/quotient.hpp>
