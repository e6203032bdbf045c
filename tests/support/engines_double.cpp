#include "support/engines.hpp"

CPA_ENGINE_INSTANCES(template, double);
