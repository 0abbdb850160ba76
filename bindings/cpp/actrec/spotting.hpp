// Sparse events in continuous data.
#ifndef ACTREC_SPOTTING_HPP
#define ACTREC_SPOTTING_HPP

#include "scoring.hpp"
#include "wearer.hpp"

namespace actrec {

/// Whether thresholds follow an expected rate, such as "drink=1..30/h".
struct Adaptation {
    enum class Mode : std::uint32_t {
        None = ACTREC_ADAPT_NONE,
        Offline = ACTREC_ADAPT_OFFLINE,
        Online = ACTREC_ADAPT_ONLINE,
        Auto = ACTREC_ADAPT_AUTO
    };
    Mode mode = Mode::None;
    Texts rates = {};
};

namespace detail {
template <class Work> auto adapting(Adaptation const &adaptation, Work work) {
    auto const rates = pointers(adaptation.rates);
    actrec_adaptation_t const raw{sizeof raw, static_cast<std::uint32_t>(adaptation.mode),
                                  rates.size(), rates.data()};
    return work(&raw);
}
} // namespace detail

class Spotter : public detail::Shared<actrec_spotter_t, actrec_spotter_free> {
  public:
    using Shared::Shared;
    /// `config` is a preset, a file, or TOML or JSON text.
    static Spotter train(Dataset const &dataset, Texts const &labels,
                         std::string const &config = {}, Options const &options = {}) {
        return detail::made_with<Spotter>(options, actrec_spotter_train, dataset.get(),
                                          detail::pointers(labels).data(), labels.size(),
                                          detail::or_null(config));
    }
    static Texts presets() { return detail::lines(actrec_spotter_presets); }
    /// A configuration as TOML, with every default spelt out.
    static std::string config(std::string const &config = {}, Options const &options = {}) {
        return detail::with(options, [&](auto raw) {
            return detail::text(actrec_spotter_config, detail::or_null(config), raw);
        });
    }
    static Spotter load(std::string const &path, Options const &options = {}) {
        return detail::made_with<Spotter>(options, actrec_spotter_load, detail::c(path));
    }
    static Spotter from_bytes(View<std::uint8_t> bytes, Options const &options = {}) {
        return detail::made_with<Spotter>(options, actrec_spotter_from_bytes, bytes.data(),
                                          bytes.size());
    }
    void save(std::string const &path) const {
        detail::check(actrec_spotter_save(get(), detail::c(path)));
    }
    Bytes bytes() const { return detail::bytes(actrec_spotter_to_bytes, get()); }

    Events spot(Recording const &recording, Adaptation const &adaptation = {},
                Options const &options = {}) const {
        return detail::adapting(adaptation, [&](auto raw) {
            return detail::made_with<Events>(options, actrec_spotter_spot, get(), recording.get(),
                                             raw);
        });
    }
    /// Spots in every recording of a list. Each adapts on its own.
    void spot_cohort(Cohort const &cohort, Adaptation const &adaptation = {},
                     Options const &options = {}) const {
        detail::adapting(adaptation, [&](auto raw) {
            detail::run_cohort(cohort, options, actrec_cohort_spot, get(), raw);
        });
    }
    Recording join(std::vector<Recording> const &sensors, Options const &options = {}) const {
        return detail::made_with<Recording>(options, actrec_spotter_join, get(),
                                            detail::handles(sensors).data(), sensors.size());
    }

    actrec_spotter_info_t info() const {
        return detail::filled<actrec_spotter_info_t>(actrec_spotter_info, get());
    }
    Texts labels() const { return detail::texts(info().labels, info().label_count); }
    Texts channels() const { return detail::texts(info().channels, info().channel_count); }
    actrec_spot_limits_t limits(std::size_t label) const {
        return detail::filled<actrec_spot_limits_t>(actrec_spotter_limits, get(), label);
    }
    std::string json() const { return detail::text(actrec_spotter_inspect, get()); }
};

using Detection = actrec_detection_t;

/// Spots in live rows exactly as Spotter::spot does.
class SpotStream : public detail::Unique<actrec_spot_stream_t, actrec_spot_stream_free> {
  public:
    SpotStream(Spotter const &spotter, Texts const &headings, Adaptation const &adaptation = {})
        : Unique(detail::adapting(adaptation, [&](auto raw) {
              return detail::out<Raw *>(actrec_spot_stream_new, spotter.get(),
                                        detail::pointers(headings).data(), headings.size(), raw);
          })) {}
    template <class Visit> void push(Samples const &samples, Visit on_detection) {
        detail::each<Detection>(
            actrec_spot_stream_detection, get(),
            detail::out<std::size_t>(actrec_spot_stream_push, get(), samples.get()), on_detection);
    }
    template <class Visit> void finish(Visit on_detection) {
        detail::each<Detection>(actrec_spot_stream_detection, get(),
                                detail::out<std::size_t>(actrec_spot_stream_finish, get()),
                                on_detection);
    }
    double threshold(std::size_t label) const {
        return detail::out<double>(actrec_spot_stream_threshold, get(), label);
    }
    /// What the controller remembers, as JSON.
    std::string state() const { return detail::text(actrec_spot_stream_state, get()); }
    void restore(std::string const &state) {
        detail::check(actrec_spot_stream_restore(get(), detail::c(state)));
    }
    std::vector<Fault> faults() const { return detail::faults(actrec_spot_stream_faults, get()); }
    Texts take_warnings() { return detail::lines(actrec_spot_stream_take_warnings, get()); }
};

class SpotEvaluation
    : public detail::Shared<actrec_spot_evaluation_t, actrec_spot_evaluation_free> {
  public:
    using Shared::Shared;
    Texts labels() const { return detail::texts(info().labels, info().label_count); }
    double mean_f1() const { return info().mean_f1; }
    actrec_spot_result_t of_label(std::size_t label) const {
        return detail::filled<actrec_spot_result_t>(actrec_spot_evaluation_label, get(), label);
    }
    Scores scores() const { return {owner(), info().scores}; }
    void write_predictions(std::string const &folder) const {
        detail::check(actrec_spot_evaluation_write_predictions(get(), detail::c(folder)));
    }
    std::string text() const { return detail::text(actrec_spot_evaluation_to_text, get()); }
    std::string json() const { return detail::text(actrec_spot_evaluation_to_json, get()); }
    Report report(std::string const &title = {}) const {
        return detail::made<Report>(actrec_spot_evaluation_report, get(), detail::or_null(title));
    }

  private:
    actrec_spot_evaluation_info_t info() const {
        return detail::filled<actrec_spot_evaluation_info_t>(actrec_spot_evaluation_info, get());
    }
};

/// Without `test`, each subject is left out in turn, or each run of a single one.
inline SpotEvaluation evaluate_spotter(Dataset const &dataset, Texts const &labels,
                                       Dataset const *test = nullptr,
                                       std::string const &config = {},
                                       Options const &options = {}) {
    return detail::made_with<SpotEvaluation>(
        options, actrec_spot_evaluate, dataset.get(), test ? test->get() : nullptr,
        detail::pointers(labels).data(), labels.size(), detail::or_null(config));
}

/// By default, the spotter "default" with one subject, or one run of a single one, left out at a
/// time.
struct SpotPlan {
    /// Presets, files or text. The first gives the main results.
    Texts spotters = {};
    /// TOML or JSON, as in a Plan.
    std::string config = {};
    Dataset const *test = nullptr;
};

namespace detail {
/// Gives what `work` makes of the labels, their number, the plan and the options in their C forms.
template <class Work>
auto with(Texts const &labels, SpotPlan const &plan, Options const &options, Work work) {
    auto const names = pointers(labels);
    auto const spotters = pointers(plan.spotters);
    actrec_spot_plan_t const raw{sizeof raw, plan.test ? plan.test->get() : nullptr,
                                 or_null(plan.config), spotters.size(), spotters.data()};
    return with(options, [&](auto raw_options) {
        return work(names.data(), names.size(), &raw, raw_options);
    });
}
} // namespace detail

inline SpotEvaluation evaluate_spotters(Dataset const &dataset, Texts const &labels,
                                        SpotPlan const &plan = {}, Options const &options = {}) {
    return detail::with(labels, plan, options, [&](auto... rest) {
        return detail::made<SpotEvaluation>(actrec_spot_evaluate_plan, dataset.get(), rest...);
    });
}

/// Runs the share that `shard` names, as in "2/8", into the plan's store.
inline void evaluate_spotters_shard(Dataset const &dataset, Texts const &labels,
                                    SpotPlan const &plan, std::string const &shard,
                                    Options const &options = {}) {
    detail::with(labels, plan, options, [&](auto names, auto count, auto raw, auto raw_options) {
        detail::check(actrec_spot_evaluate_shard(dataset.get(), names, count, raw, detail::c(shard),
                                                 raw_options));
        return true;
    });
}

} // namespace actrec

#endif
