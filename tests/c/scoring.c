/* Scores of a small case whose counts can be read off the frames. */
#include <math.h>

#include "check.h"

static int32_t const true_labels[] = {0, 1, 1, 1, 1, 0, 0, 2, 2, 2};
static int32_t const predicted_labels[] = {0, 0, 1, 1, 1, 0, 1, 2, 0, 2};

static void counts(actrec_events_t const *truth, actrec_events_t const *prediction) {
    actrec_scores_t *scores = NULL;
    actrec_scores_info_t info = {.struct_size = sizeof info};
    OK(actrec_score(truth, prediction, NULL, &scores));
    OK(actrec_scores_info(scores, &info));
    CHECK(info.class_count == 2 && info.scored_time == 10 && info.accuracy == 0.7);
    CHECK(fabs(info.macro_f1 - (0.75 + 0.8) / 2) < 1e-12);

    actrec_class_scores_t one = {.struct_size = sizeof one}, two = one;
    OK(actrec_scores_class(scores, info.classes[0], &one));
    OK(actrec_scores_class(scores, "2", &two));
    CHECK(one.time.tp == 3 && one.time.underfill_start == 1 && one.time.insertion == 1);
    CHECK(one.events.correct == 1 && one.events.inserted == 1 && one.event_precision_strict == 0.5);
    CHECK(one.event_precision_baseline == 0.5 && two.event_recall_baseline == 1);
    CHECK(two.events.fragmented == 1 && two.events.fragmenting == 2 && two.precision == 1);
    REFUSED(actrec_scores_class(scores, "3", &two), "no class");

    actrec_misalignment_t table;
    double seconds = 0;
    char *json = NULL;
    OK(actrec_scores_misalignment(scores, &table));
    CHECK(table.correct == 5 && table.true_null == 2 && table.fragmentation == 1);
    OK(actrec_scores_confusion(scores, "2", "", &seconds));
    CHECK(seconds == 1);
    OK(actrec_scores_confusion(scores, "", "2", &seconds));
    CHECK(seconds == 0);
    OK(actrec_scores_to_json(scores, &json));
    CHECK(strstr(json, "\"accuracy\": 0.7"));
    actrec_text_free(json);
    actrec_scores_free(scores);
}

static void pooling(actrec_events_t const *truth, actrec_events_t const *prediction) {
    actrec_case_t cases[2] = {
        {.struct_size = sizeof *cases, .truth = truth, .prediction = prediction}};
    actrec_scores_t *scores = NULL;
    actrec_scores_info_t info = {.struct_size = sizeof info};
    REFUSED(actrec_score_cases(cases, 2, NULL, &scores), "cases[1]");
    REFUSED(actrec_score_cases(cases, SIZE_MAX, NULL, &scores), "memory");
    cases[1] = cases[0];
    cases[1].end = 30;
    OK(actrec_score_cases(cases, 2, NULL, &scores));
    OK(actrec_scores_info(scores, &info));
    CHECK(info.scored_time == 40 && info.accuracy == 34.0 / 40);
    actrec_scores_free(scores);
}

static void unequal_frames(actrec_events_t const *truth) {
    actrec_events_t *prediction = NULL;
    actrec_scores_t *scores = NULL;
    OK(actrec_events_from_frames(predicted_labels, 4, 1, 0, &prediction));
    REFUSED(actrec_score(truth, prediction, NULL, &scores),
            "the prediction has 4 frames, but the truth has 10");
    actrec_events_free(prediction);
}

static void count_warning(char const *message, void *count) {
    *(int *)count += message[0] != '\0';
}

static void warnings(actrec_events_t const *truth) {
    int count = 0;
    actrec_options_t options = {
        .struct_size = sizeof options, .on_warning = count_warning, .user_data = &count};
    actrec_event_t const stranger = {0, 10, "no such class"};
    actrec_events_t *prediction = NULL;
    actrec_scores_t *scores = NULL;
    OK(actrec_events_new(&stranger, 1, &prediction));
    OK(actrec_score(truth, prediction, &options, &scores));
    CHECK(count > 0);
    actrec_scores_free(scores);
    actrec_events_free(prediction);
}

static void files(void) {
    actrec_event_t const item = {0.1, 0.1 + 0.2, "caf\xc3\xa9, black"};
    double const score = 0.25, *column = NULL;
    actrec_events_t *written = NULL, *read = NULL;
    actrec_events_info_t info = {.struct_size = sizeof info};
    OK(actrec_events_new(&item, 1, &written));
    OK(actrec_events_add_column(written, "score_tea", &score, 1));
    OK(actrec_events_write(written, "events.csv"));
    OK(actrec_events_read("events.csv", NULL, NULL, &read));
    OK(actrec_events_info(read, &info));
    CHECK(info.count == 1 && info.items[0].end == 0.3 && info.column_count == 1);
    SAME_TEXT(info.items[0].label, item.label);
    OK(actrec_events_column(read, info.columns[0], &column));
    CHECK(column[0] == score);
    actrec_events_free(read);
    actrec_events_free(written);
}

static void details(actrec_events_t const *truth) {
    char const *const labels[] = {"-", "-", "1", "1", "1", "-", "1", "2", "-", "2"};
    double const score_1[] = {0.2, 0.9, 0.1, 0.6, 0.1, 0.1, 0.1};
    actrec_options_t options = {.struct_size = sizeof options, .scoring = "{\"colar\": 1}"};
    actrec_events_t *prediction = NULL, *listed = NULL;
    actrec_scores_t *scores = NULL;
    OK(actrec_events_from_text_frames(labels, 10, 1, "-", &prediction));
    OK(actrec_events_add_column(prediction, "score_1", score_1, 7));
    FAILS(actrec_score(truth, prediction, &options, &scores), ACTREC_ERROR_CONFIG, "colar");
    options.scoring = "{\"timelines\": true, \"latency\": 2, \"costs\": {\"insertion\": 4}}";
    OK(actrec_score(truth, prediction, &options, &scores));

    actrec_measure_t cost = {.struct_size = sizeof cost};
    actrec_timing_t timing = {.struct_size = sizeof timing};
    actrec_segment_errors_t errors;
    OK(actrec_scores_measure(scores, NULL, "cost", &cost));
    CHECK(cost.value == 0.6 && isnan(cost.low));
    OK(actrec_scores_timing(scores, "1", &timing));
    CHECK(timing.onset.count == 1 && timing.onset.median == 1 && timing.delay.max == 3);
    OK(actrec_scores_segment_errors(scores, "2", "", &errors));
    CHECK(errors.insertion_fragmenting == 1);

    actrec_class_scores_t one = {.struct_size = sizeof one};
    actrec_operating_point_t step = {.struct_size = sizeof step};
    actrec_curve_point_t point;
    OK(actrec_scores_class(scores, "1", &one));
    CHECK(fabs(one.auc - 22.5 / 24) < 1e-12 && one.curve_point_count == 4);
    OK(actrec_scores_curve_point(scores, "1", 0, &point));
    CHECK(point.threshold == 0.9 && point.recall == 0.75);
    OK(actrec_scores_operating_point(scores, "1", 0, &step));
    CHECK(step.time.underfill_start == 1 && step.events.inserted == 0);
    REFUSED(actrec_scores_curve_point(scores, "2", 0, &point), "index");

    actrec_events_info_t info = {.struct_size = sizeof info};
    char *csv = NULL;
    OK(actrec_scores_timeline(scores, 0, "1", ACTREC_TIMELINE_SEGMENTS, &listed));
    OK(actrec_events_info(listed, &info));
    CHECK(info.count == 3 && info.items[2].start == 6);
    SAME_TEXT(info.items[2].label, "insertion");
    OK(actrec_scores_to_csv(scores, "segments", &csv));
    CHECK(strstr(csv, "1,6,7,insertion"));
    actrec_text_free(csv);
    actrec_events_free(listed);
    actrec_scores_free(scores);
    actrec_events_free(prediction);
}

static void comparing(actrec_events_t const *truth, actrec_events_t const *prediction) {
    actrec_case_t cases[2] = {
        {.struct_size = sizeof *cases, .truth = truth, .prediction = prediction, .subject = "a"}};
    actrec_comparison_t *comparison = NULL;
    actrec_comparison_info_t info = {.struct_size = sizeof info};
    actrec_measure_t accuracy = {.struct_size = sizeof accuracy};
    REFUSED(actrec_compare(cases, 1, NULL, &comparison), "versus");
    cases[0].versus = truth;
    cases[1] = cases[0];
    cases[1].subject = "b";
    cases[1].prediction = truth;
    OK(actrec_compare(cases, 2, NULL, &comparison));
    OK(actrec_comparison_difference(comparison, "accuracy", &accuracy));
    CHECK(fabs(accuracy.value - 0.15) < 1e-12 && accuracy.low == 0 && accuracy.high > 0.29);
    OK(actrec_comparison_info(comparison, &info));
    OK(actrec_scores_measure(info.first, "a", "accuracy", &accuracy));
    CHECK(accuracy.value == 0.7);
    actrec_comparison_free(comparison);
}

static void report(actrec_events_t const *truth, actrec_events_t const *prediction) {
    actrec_options_t options = {.struct_size = sizeof options, .scoring = "{\"timelines\": true}"};
    actrec_report_info_t info = {.struct_size = sizeof info};
    actrec_scores_t *scores = NULL;
    actrec_report_t *page = NULL;
    char *html = NULL, *svg = NULL;
    OK(actrec_score(truth, prediction, &options, &scores));
    OK(actrec_scores_report(scores, "A & B", &page));
    actrec_scores_free(scores);
    OK(actrec_report_info(page, &info));
    SAME_TEXT(info.figures[0], "timeline");
    OK(actrec_report_to_html(page, &html));
    CHECK(actrec_report_to_svg(page, "no such figure", &svg) != ACTREC_OK);
    OK(actrec_report_to_svg(page, info.figures[info.figure_count - 1], &svg));
    CHECK(strstr(html, "<h1>A &amp; B</h1>") && strstr(html, svg));
    OK(actrec_report_write_html(page, "report.html"));
    OK(actrec_report_write_figures(page, "figures"));
    CHECK(remove("report.html") == 0 && remove("figures/events.svg") == 0);
    actrec_text_free(svg);
    actrec_text_free(html);
    actrec_report_free(page);
}

/* Samples for the first five frames and the last, and no decision for the first two. */
static void coverage(actrec_events_t const *truth, actrec_events_t const *prediction) {
    double const times[] = {0, 1, 2, 3, 4, 9}, values[6] = {0};
    char const *const channels[] = {"a"};
    actrec_samples_t const samples = {.struct_size = sizeof samples,
                                      .doubles = values,
                                      .rows = 6,
                                      .columns = 1,
                                      .row_stride = 1,
                                      .column_stride = 1,
                                      .times = times};
    actrec_event_t const first_two = {0, 2, ""};
    actrec_recording_t *recording = NULL;
    actrec_events_t *undecided = NULL, *activities = NULL;
    actrec_event_t const found[] = {{2, 5, "1"}, {9, 10, "2"}};
    OK(actrec_recording_new(&samples, channels, &recording));
    OK(actrec_events_new(&first_two, 1, &undecided));
    OK(actrec_events_new(found, 2, &activities));
    actrec_case_t one = {.struct_size = sizeof one,
                         .truth = truth,
                         .prediction = activities,
                         .recording = recording,
                         .undecided = undecided};
    actrec_scores_t *scores = NULL;
    actrec_scores_info_t info = {.struct_size = sizeof info};
    OK(actrec_score_cases(&one, 1, NULL, &scores));
    OK(actrec_scores_info(scores, &info));
    CHECK(info.scored_time == 5 && info.unobserved_time == 4 && info.accuracy == 0.8);
    CHECK(info.undecided_time == 2 && info.undecided_missed_time == 1);
    actrec_scores_free(scores);

    one = (actrec_case_t){.struct_size = sizeof one,
                          .truth = truth,
                          .prediction = prediction,
                          .observed = activities};
    OK(actrec_score_cases(&one, 1, NULL, &scores));
    OK(actrec_scores_info(scores, &info));
    CHECK(info.scored_time == 4 && info.unobserved_time == 6 && info.accuracy == 1);
    actrec_scores_free(scores);
    actrec_events_free(activities);
    actrec_events_free(undecided);
    actrec_recording_free(recording);
}

int main(void) {
    actrec_events_t *truth = NULL, *prediction = NULL;
    OK(actrec_events_from_frames(true_labels, 10, 1, 0, &truth));
    OK(actrec_events_from_frames(predicted_labels, 10, 1, 0, &prediction));
    counts(truth, prediction);
    pooling(truth, prediction);
    coverage(truth, prediction);
    details(truth);
    comparing(truth, prediction);
    unequal_frames(truth);
    warnings(truth);
    files();
    report(truth, prediction);
    actrec_events_free(prediction);
    actrec_events_free(truth);
    return 0;
}
