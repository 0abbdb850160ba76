// A list of recordings for a model, a spotter or a fall detector to work through.
#ifndef ACTREC_COHORT_HPP
#define ACTREC_COHORT_HPP

#include "base.hpp"

namespace actrec {

/// As actrec_cohort_t.
struct Cohort {
    std::string list, output, format = {}, store = {}, shard = {};
};

namespace detail {
/// Calls one of the actrec_cohort_ functions, whose arguments begin with `first`.
template <class Function, class... First>
void run_cohort(Cohort const &cohort, Options const &options, Function call, First... first) {
    actrec_cohort_t const raw{sizeof raw,
                              c(cohort.list),
                              or_null(cohort.output),
                              or_null(cohort.format),
                              or_null(cohort.store),
                              or_null(cohort.shard)};
    with(options, [&](auto raw_options) {
        check(call(first..., &raw, raw_options));
        return true;
    });
}
} // namespace detail

} // namespace actrec

#endif
