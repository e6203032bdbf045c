#pragma once

// The core library.

#include <cpa/bisim/compare.hpp>
#include <cpa/bisim/minimize.hpp>
#include <cpa/bisim/minor_cost.hpp>
#include <cpa/bisim/options.hpp>
#include <cpa/bisim/quotient.hpp>
#include <cpa/bisim/step_condition.hpp>
#include <cpa/error.hpp>
#include <cpa/lp/default_solver.hpp>
#include <cpa/model/automaton.hpp>
#include <cpa/model/builder.hpp>
#include <cpa/model/disjoint_union.hpp>
#include <cpa/model/number_cast.hpp>
#include <cpa/model/partition.hpp>
#include <cpa/model/reachable.hpp>
#include <cpa/model/relation.hpp>
#include <cpa/model/view.hpp>
#include <cpa/number/parse.hpp>
#include <cpa/number/rational.hpp>
#include <cpa/number/scalar.hpp>
#include <cpa/transition/lifting.hpp>
#include <cpa/transition/min_cost_lp.hpp>
#include <cpa/transition/network.hpp>
#include <cpa/version.hpp>
