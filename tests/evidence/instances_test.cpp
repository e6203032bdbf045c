#include "evidence/evidence.hpp"

CPA_EVIDENCE_INSTANCES(template);
