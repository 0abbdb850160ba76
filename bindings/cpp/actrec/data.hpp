// Samples, recordings, events and data sets.
#ifndef ACTREC_DATA_HPP
#define ACTREC_DATA_HPP

#include <map>

#include "base.hpp"

namespace actrec {

/// Your array where it lies: rows of `columns` values, one after another unless said otherwise.
class Samples {
  public:
    Samples(View<double> values, std::size_t columns) : Samples(values.size(), columns) {
        raw_.doubles = values.data();
    }
    Samples(View<float> values, std::size_t columns) : Samples(values.size(), columns) {
        raw_.floats = values.data();
    }

    Samples at_rate(double rate, double start = 0) const {
        Samples copy = *this;
        copy.raw_.rate = rate;
        copy.raw_.start = start;
        return copy;
    }
    Samples at_times(View<double> times) const {
        if (times.size() != raw_.rows)
            throw Error(ACTREC_ERROR_ARGUMENT, "there are " + std::to_string(times.size()) +
                                                   " times for " + std::to_string(raw_.rows) +
                                                   " rows");
        Samples copy = *this;
        copy.raw_.times = times.data();
        return copy;
    }
    /// The channels lie one after another, as in Eigen, Armadillo and MATLAB.
    Samples column_major() const {
        Samples copy = *this;
        copy.raw_.row_stride = 1;
        copy.raw_.column_stride = raw_.rows > 0 ? raw_.rows : 1;
        return copy;
    }
    actrec_samples_t const *get() const { return &raw_; }

  private:
    Samples(std::size_t values, std::size_t columns) {
        if (columns == 0 || values % columns != 0)
            throw Error(ACTREC_ERROR_ARGUMENT, std::to_string(values) + " values make no rows of " +
                                                   std::to_string(columns));
        raw_.rows = values / columns;
        raw_.columns = columns;
    }
    actrec_samples_t raw_ = detail::sized<actrec_samples_t>();
};

/// Named channels on one clock.
class Recording : public detail::Shared<actrec_recording_t, actrec_recording_free> {
  public:
    using Shared::Shared;
    /// Copies the samples, and mends their times as a file's are: see warnings(). A heading may
    /// state a unit, as in "torso_acc_x (m/s^2)".
    Recording(Samples const &samples, Texts const &headings) : Shared(create(samples, headings)) {}
    /// `format` holds reading options as JSON.
    static Recording read(std::string const &path, std::string const &format = {},
                          Options const &options = {}) {
        return detail::made_with<Recording>(options, actrec_recording_read, detail::c(path),
                                            detail::or_null(format));
    }
    Recording of_sensor(std::string const &sensor, double offset = 0) const {
        return detail::made<Recording>(actrec_recording_of_sensor, get(), detail::c(sensor),
                                       offset);
    }

    /// What the constructor mended. Calls that take options give their warnings to `on_warning`.
    Texts warnings() const { return detail::lines(actrec_recording_warnings, get()); }
    actrec_recording_info_t info() const {
        return detail::filled<actrec_recording_info_t>(actrec_recording_info, get());
    }
    /// The channels' names, with their units as the constructor takes them.
    Texts headings() const {
        auto const all = info();
        Texts result = detail::texts(all.channels, all.channel_count);
        for (std::size_t at = 0; at < result.size(); at++)
            if (all.units[at][0] != '\0')
                result[at] += std::string(" (") + all.units[at] + ")";
        return result;
    }
    /// Views last as long as the recording.
    View<double> times() const { return {info().times, info().rows}; }
    View<double> values() const { return {info().values, info().rows * info().channel_count}; }

  private:
    static Raw *create(Samples const &samples, Texts const &headings) {
        if (headings.size() != samples.get()->columns)
            throw Error(ACTREC_ERROR_ARGUMENT,
                        "there are " + std::to_string(headings.size()) + " channel names for " +
                            std::to_string(samples.get()->columns) + " columns");
        return detail::out<Raw *>(actrec_recording_new, samples.get(),
                                  detail::pointers(headings).data());
    }
};

/// A start, an end and a label.
using Event = actrec_event_t;

/// Labelled intervals, which a range-based for visits.
class Events : public detail::Shared<actrec_events_t, actrec_events_free> {
  public:
    using Shared::Shared;
    /// `columns` holds numbers for each event, such as "score_walk".
    explicit Events(std::vector<Event> const &items,
                    std::map<std::string, std::vector<double>> const &columns = {})
        : Shared(detail::out<Raw *>(actrec_events_new, items.data(), items.size())) {
        // Nobody else has the handle yet.
        for (auto const &[name, values] : columns)
            detail::check(actrec_events_add_column(const_cast<Raw *>(get()), detail::c(name),
                                                   values.data(), values.size()));
    }
    /// From one label a frame. With a rate of 1, times count frames.
    static Events from_frames(View<std::int32_t> labels, double rate = 1,
                              std::int32_t null_label = 0) {
        return detail::made<Events>(actrec_events_from_frames, labels.data(), labels.size(), rate,
                                    null_label);
    }
    static Events from_frames(Texts const &labels, double rate = 1,
                              std::string const &null_label = {}) {
        return detail::made<Events>(actrec_events_from_text_frames, detail::pointers(labels).data(),
                                    labels.size(), rate, detail::or_null(null_label));
    }
    static Events read(std::string const &path, std::string const &format = {},
                       Options const &options = {}) {
        return detail::made_with<Events>(options, actrec_events_read, detail::c(path),
                                         detail::or_null(format));
    }
    void write(std::string const &path) const {
        detail::check(actrec_events_write(get(), detail::c(path)));
    }

    std::size_t size() const { return info().count; }
    Event const *begin() const { return info().items; }
    Event const *end() const { return begin() + size(); }
    Texts classes() const { return detail::texts(info().classes, info().class_count); }
    Texts columns() const { return detail::texts(info().columns, info().column_count); }
    View<double> column(std::string const &name) const {
        return {detail::out<double const *>(actrec_events_column, get(), detail::c(name)), size()};
    }

  private:
    actrec_events_info_t info() const {
        return detail::filled<actrec_events_info_t>(actrec_events_info, get());
    }
};

/// Recordings with their truth and their wearers.
class Dataset : public detail::Unique<actrec_dataset_t, actrec_dataset_free> {
  public:
    using Unique::Unique;
    Dataset() : Unique(detail::out<Raw *>(actrec_dataset_new)) {}
    static Dataset read(std::string const &list, std::string const &format = {},
                        Options const &options = {}) {
        return detail::made_with<Dataset>(options, actrec_dataset_read, detail::c(list),
                                          detail::or_null(format));
    }
    void add(std::string const &subject, Recording const &recording, Events const &truth,
             std::string const &run = {}) {
        add(subject, std::vector{recording}, truth, run);
    }
    /// For sensors that have their own clocks.
    void add(std::string const &subject, std::vector<Recording> const &sensors, Events const &truth,
             std::string const &run = {}) {
        detail::check(actrec_dataset_add_sensors(get(), detail::c(subject), detail::or_null(run),
                                                 detail::handles(sensors).data(), sensors.size(),
                                                 truth.get()));
    }
    std::size_t size() const {
        return detail::filled<actrec_dataset_info_t>(actrec_dataset_info, get()).recording_count;
    }
    std::pair<Recording, Events> at(std::size_t index) const {
        Recording::Raw *recording = nullptr;
        auto *truth = detail::out<Events::Raw *>(actrec_dataset_get, get(), index, &recording);
        return {Recording(recording), Events(truth)};
    }
};

/// What a file of any of our kinds holds, as JSON.
inline std::string inspect(std::string const &path, std::string const &format = {},
                           Options const &options = {}) {
    return detail::with(options, [&](auto raw) {
        return detail::text(actrec_inspect, detail::c(path), detail::or_null(format), raw);
    });
}

/// Throws if the file `output`, or one in the folder `predictions`, is among `inputs` or is named
/// by a list among them, or if it cannot be written. One may be empty.
inline void check_files(Texts const &inputs, std::string const &output,
                        std::string const &predictions = {}, std::string const &format = {}) {
    detail::check(actrec_check_files(detail::pointers(inputs).data(), inputs.size(),
                                     detail::or_null(format), detail::or_null(output),
                                     detail::or_null(predictions)));
}

/// Converts the public data set "opportunity", "pamap2" or "hapt", and gives the new list's path.
inline std::string import_dataset(std::string const &name, std::string const &source,
                                  std::string const &target, Options const &options = {}) {
    return detail::with(options, [&](auto raw) {
        detail::check(actrec_import(detail::c(name), detail::c(source), detail::c(target), raw));
        return target + "/dataset.csv";
    });
}

} // namespace actrec

#endif
