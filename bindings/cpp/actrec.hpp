// actrec for C++17, over the C API. docs/cpp.md is the guide, and actrec.h explains each call.
//
// Failures throw actrec::Error. Objects that never change are cheap to copy, and any threads may
// share them. Data sets, streams, calibrators and detectors can only be moved, and serve one
// thread at a time. An empty text argument means what NULL means in C.
#ifndef ACTREC_HPP
#define ACTREC_HPP

#include "actrec/cohort.hpp"
#include "actrec/data.hpp"
#include "actrec/evaluation.hpp"
#include "actrec/plugins.hpp"
#include "actrec/recognition.hpp"
#include "actrec/scoring.hpp"
#include "actrec/spotting.hpp"
#include "actrec/wearer.hpp"

#endif
