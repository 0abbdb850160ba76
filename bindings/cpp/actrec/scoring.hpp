// Scores, comparisons and reports.
#ifndef ACTREC_SCORING_HPP
#define ACTREC_SCORING_HPP

#include <optional>

#include "data.hpp"

namespace actrec {

/// A page that works offline, and its figures.
class Report : public detail::Shared<actrec_report_t, actrec_report_free> {
  public:
    using Shared::Shared;
    std::string html() const { return detail::text(actrec_report_to_html, get()); }
    Texts figures() const {
        auto const info = detail::filled<actrec_report_info_t>(actrec_report_info, get());
        return detail::texts(info.figures, info.figure_count);
    }
    std::string svg(std::string const &figure) const {
        return detail::text(actrec_report_to_svg, get(), detail::c(figure));
    }
    void write_html(std::string const &path) const {
        detail::check(actrec_report_write_html(get(), detail::c(path)));
    }
    void write_figures(std::string const &folder) const {
        detail::check(actrec_report_write_figures(get(), detail::c(folder)));
    }
};

enum class Timeline : std::uint32_t {
    Segments = ACTREC_TIMELINE_SEGMENTS,
    Truth = ACTREC_TIMELINE_TRUTH,
    Prediction = ACTREC_TIMELINE_PREDICTION
};

/// What is undefined is NaN. The empty label is Null.
class Scores : public detail::Shared<actrec_scores_t, actrec_scores_free> {
  public:
    using Shared::Shared;
    actrec_scores_info_t info() const {
        return detail::filled<actrec_scores_info_t>(actrec_scores_info, get());
    }
    Texts classes() const { return detail::texts(info().classes, info().class_count); }
    Texts subjects() const { return detail::texts(info().subjects, info().subject_count); }
    /// A summary measure such as "macro_f1", pooled or of one subject.
    actrec_measure_t measure(std::string const &name, std::string const &subject = {}) const {
        return detail::filled<actrec_measure_t>(actrec_scores_measure, get(),
                                                detail::or_null(subject), detail::c(name));
    }
    actrec_class_scores_t of_class(std::string const &label) const {
        return detail::filled<actrec_class_scores_t>(actrec_scores_class, get(), detail::c(label));
    }
    actrec_misalignment_t misalignment() const {
        return detail::out<actrec_misalignment_t>(actrec_scores_misalignment, get());
    }
    double confusion(std::string const &truth, std::string const &predicted) const {
        return detail::out<double>(actrec_scores_confusion, get(), detail::c(truth),
                                   detail::c(predicted));
    }
    actrec_segment_errors_t segment_errors(std::string const &truth,
                                           std::string const &predicted) const {
        return detail::out<actrec_segment_errors_t>(actrec_scores_segment_errors, get(),
                                                    detail::c(truth), detail::c(predicted));
    }
    /// Of one class, or of all.
    actrec_timing_t timing(std::string const &label = {}) const {
        return detail::filled<actrec_timing_t>(actrec_scores_timing, get(), detail::or_null(label));
    }
    std::vector<actrec_curve_point_t> curve(std::string const &label) const {
        std::vector<actrec_curve_point_t> points(of_class(label).curve_point_count);
        for (std::size_t at = 0; at < points.size(); at++)
            detail::check(actrec_scores_curve_point(get(), label.c_str(), at, &points[at]));
        return points;
    }
    std::vector<actrec_operating_point_t> operating_points(std::string const &label) const {
        std::vector points(of_class(label).operating_point_count,
                           detail::sized<actrec_operating_point_t>());
        for (std::size_t at = 0; at < points.size(); at++)
            detail::check(actrec_scores_operating_point(get(), label.c_str(), at, &points[at]));
        return points;
    }
    /// Needs the scoring option "timelines".
    Events timeline(std::size_t recording, std::string const &label,
                    Timeline list = Timeline::Segments) const {
        return detail::made<Events>(actrec_scores_timeline, get(), recording, detail::c(label),
                                    static_cast<std::uint32_t>(list));
    }
    std::string text() const { return detail::text(actrec_scores_to_text, get()); }
    std::string json() const { return detail::text(actrec_scores_to_json, get()); }
    std::string csv(std::string const &table) const {
        return detail::text(actrec_scores_to_csv, get(), detail::c(table));
    }
    Report report(std::string const &title = {}) const {
        return detail::made<Report>(actrec_scores_report, get(), detail::or_null(title));
    }
};

/// Two systems on the same truth.
class Comparison : public detail::Shared<actrec_comparison_t, actrec_comparison_free> {
  public:
    using Shared::Shared;
    Scores first() const { return {owner(), info().first}; }
    Scores second() const { return {owner(), info().second}; }
    actrec_measure_t difference(std::string const &measure) const {
        return detail::filled<actrec_measure_t>(actrec_comparison_difference, get(),
                                                detail::c(measure));
    }
    std::string text() const { return detail::text(actrec_comparison_to_text, get()); }
    std::string json() const { return detail::text(actrec_comparison_to_json, get()); }
    std::string csv() const { return detail::text(actrec_comparison_to_csv, get()); }
    Report report(std::string const &title = {}) const {
        return detail::made<Report>(actrec_comparison_report, get(), detail::or_null(title));
    }

  private:
    actrec_comparison_info_t info() const {
        return detail::filled<actrec_comparison_info_t>(actrec_comparison_info, get());
    }
};

/// One recording's truth and prediction, as actrec_case_t.
struct Case {
    Events truth, prediction;
    std::string subject = {}, name = {};
    double start = 0, end = 0;
    std::optional<Events> versus = {};
    std::optional<Recording> recording = {};
    std::optional<Events> observed = {}, undecided = {};
};

namespace detail {
inline std::vector<actrec_case_t> cases(std::vector<Case> const &all) {
    std::vector<actrec_case_t> result;
    result.reserve(all.size());
    auto const given = [](auto const &handle) { return handle ? handle->get() : nullptr; };
    for (auto const &one : all)
        result.push_back({sizeof(actrec_case_t), one.truth.get(), one.prediction.get(),
                          or_null(one.name), or_null(one.subject), one.start, one.end,
                          given(one.versus), given(one.recording), given(one.observed),
                          given(one.undecided)});
    return result;
}
} // namespace detail

inline Scores score(Events const &truth, Events const &prediction, Options const &options = {}) {
    return detail::made_with<Scores>(options, actrec_score, truth.get(), prediction.get());
}

inline Scores score(std::vector<Case> const &cases, Options const &options = {}) {
    return detail::made_with<Scores>(options, actrec_score_cases, detail::cases(cases).data(),
                                     cases.size());
}

inline Scores score_list(std::string const &path, std::string const &format = {},
                         Options const &options = {}) {
    return detail::made_with<Scores>(options, actrec_score_list, detail::c(path),
                                     detail::or_null(format));
}

inline Comparison compare(std::vector<Case> const &cases, Options const &options = {}) {
    return detail::made_with<Comparison>(options, actrec_compare, detail::cases(cases).data(),
                                         cases.size());
}

inline Comparison compare_list(std::string const &path, std::string const &format = {},
                               Options const &options = {}) {
    return detail::made_with<Comparison>(options, actrec_compare_list, detail::c(path),
                                         detail::or_null(format));
}

} // namespace actrec

#endif
