/* Faulty times in arrays are mended or refused as in a file, whole and in every stream. */
#include "study.h"

enum { COPY = 700, REPEAT = 1500, CHUNK = 100 };

static double times[ROWS];
static char const mended[] =
    "row 701: rows that repeat a time were left out, 1 in all\n"
    "row 1501: rows that repeat a time were put a quarter step later, 1 in all\n";

static void add_faults(void) {
    for (int row = 0; row < ROWS; row++)
        times[row] = (double)row / RATE;
    times[COPY] = times[COPY - 1];
    memcpy(values[COPY], values[COPY - 1], sizeof values[COPY]);
    times[REPEAT] = times[REPEAT - 1];
}

static actrec_samples_t stamped_rows(size_t first, size_t count) {
    actrec_samples_t samples = rows_from(first, count);
    samples.rate = 0;
    samples.times = times + first;
    return samples;
}

/* Frees the warnings. */
static int start_with(char *warnings, char const *expected) {
    int const holds = strncmp(warnings, expected, strlen(expected)) == 0;
    actrec_text_free(warnings);
    return holds;
}

static actrec_recording_t *read_as_file(void) {
    actrec_recording_t *recording = NULL;
    FILE *file = fopen("faulty.csv", "w");
    CHECK(file != NULL);
    fprintf(file, "time,%s,%s,%s\n", channels[0], channels[1], channels[2]);
    for (int row = 0; row < ROWS; row++)
        fprintf(file, "%.2f,%.17g,%.17g,%.17g\n", times[row], values[row][0], values[row][1],
                values[row][2]);
    CHECK(fclose(file) == 0);
    OK(actrec_recording_read("faulty.csv", NULL, NULL, &recording));
    return recording;
}

static void arrays_are_mended_as_the_file_is(actrec_recording_t const *from_file) {
    actrec_samples_t samples = stamped_rows(0, ROWS);
    actrec_recording_t *recording = NULL;
    actrec_recording_info_t found = {.struct_size = sizeof found}, expected = found;
    char *warnings = NULL;
    OK(actrec_recording_new(&samples, channels, &recording));
    OK(actrec_recording_warnings(recording, &warnings));
    SAME_TEXT(warnings, mended);
    OK(actrec_recording_info(recording, &found));
    OK(actrec_recording_info(from_file, &expected));
    CHECK(found.rows == ROWS - 1 && expected.rows == found.rows);
    for (size_t row = 0; row < found.rows; row++)
        CHECK(found.times[row] == expected.times[row]);
    for (size_t at = 0; at < found.rows * COLUMNS; at++)
        CHECK(found.values[at] == expected.values[at]);
    actrec_text_free(warnings);
    actrec_recording_free(recording);
}

static void a_stream_decides_as_on_the_file(actrec_model_t const *model,
                                            actrec_recording_t const *from_file) {
    actrec_events_t *whole = NULL;
    actrec_events_info_t expected = {.struct_size = sizeof expected};
    actrec_stream_t *stream = NULL;
    size_t decided = 0, count = 0;
    char *warnings = NULL;
    OK(actrec_model_predict(model, from_file, ACTREC_PREDICT_DECISIONS, NULL, &whole));
    OK(actrec_events_info(whole, &expected));
    OK(actrec_stream_new(model, channels, COLUMNS, &stream));
    for (size_t first = 0; first <= ROWS; first += CHUNK) {
        actrec_samples_t samples = stamped_rows(first % ROWS, CHUNK);
        if (first == 1000) {
            actrec_samples_t early = rows_from(first, CHUNK);
            early.start = times[first] - 0.025;
            FAILS(actrec_stream_push(stream, &early, &count), ACTREC_ERROR_DATA,
                  "row 1001: the time runs back from 19.98 to 19.975");
        }
        OK(first < ROWS ? actrec_stream_push(stream, &samples, &count)
                        : actrec_stream_finish(stream, &count));
        for (size_t at = 0; at < count; at++, decided++) {
            actrec_decision_t decision = {.struct_size = sizeof decision};
            OK(actrec_stream_decision(stream, at, &decision));
            CHECK(decided < expected.count && decision.end == expected.items[decided].end);
            SAME_TEXT(decision.label, expected.items[decided].label);
        }
    }
    CHECK(decided == expected.count);
    OK(actrec_stream_take_warnings(stream, &warnings));
    CHECK(start_with(warnings, mended));
    actrec_stream_free(stream);
    actrec_events_free(whole);
}

static void calibrators_and_detectors_warn(void) {
    actrec_samples_t samples = stamped_rows(0, 1000);
    actrec_calibrator_t *calibrator = NULL;
    actrec_fall_detector_t *detector = NULL;
    double const *corrected = NULL;
    size_t count = 0;
    char *warnings = NULL;
    char const *const first = "row 701: rows that repeat a time were left out, 1 so far\n";
    OK(actrec_calibrator_new(channels, COLUMNS, NULL, &calibrator));
    OK(actrec_calibrator_push(calibrator, &samples, &corrected, &count));
    CHECK(corrected[(size_t)999 * COLUMNS] == values[999][0]);
    OK(actrec_calibrator_take_warnings(calibrator, &warnings));
    CHECK(start_with(warnings, first));
    OK(actrec_fall_detector_new(channels, COLUMNS, NULL, NULL, NULL, &detector));
    OK(actrec_fall_detector_push(detector, &samples, &count));
    OK(actrec_fall_detector_take_warnings(detector, &warnings));
    CHECK(start_with(warnings, first));
    actrec_fall_detector_free(detector);
    actrec_calibrator_free(calibrator);
}

static void coarse_stamps_are_refused_with_advice_that_helps(void) {
    actrec_samples_t samples = stamped_rows(0, RATE);
    actrec_recording_t *recording = NULL;
    memset(times, 0, sizeof times);
    FAILS(actrec_recording_new(&samples, channels, &recording), ACTREC_ERROR_DATA,
          "time the rows by their sampling rate");
    samples.times = NULL;
    samples.rate = RATE;
    OK(actrec_recording_new(&samples, channels, &recording));
    actrec_recording_free(recording);
}

int main(void) {
    actrec_recording_t *clean = simulated_recording();
    actrec_dataset_t *dataset = simulated_dataset(clean);
    actrec_chain_t *chain = NULL;
    actrec_model_t *model = NULL;
    OK(actrec_chain_preset("opportunity-ncc", &chain));
    OK(actrec_model_train(dataset, chain, NULL, &model));

    add_faults();
    actrec_recording_t *from_file = read_as_file();
    arrays_are_mended_as_the_file_is(from_file);
    a_stream_decides_as_on_the_file(model, from_file);
    calibrators_and_detectors_warn();
    coarse_stamps_are_refused_with_advice_that_helps();

    actrec_recording_free(from_file);
    actrec_model_free(model);
    actrec_chain_free(chain);
    actrec_dataset_free(dataset);
    actrec_recording_free(clean);
    return 0;
}
