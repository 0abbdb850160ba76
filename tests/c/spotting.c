/* Spots bursts in a simulated recording, whole and streamed. */
#include "study.h"

enum { BURSTS = 8, ROWS_A_BURST = 100 };

static actrec_dataset_t *bursts(actrec_recording_t **recording) {
    actrec_event_t events[BURSTS];
    for (int row = 0; row < ROWS; row++) {
        double swing = row % (ROWS / BURSTS) / ROWS_A_BURST == 2 ? 0.5 : 0.02;
        for (int column = 0; column < COLUMNS; column++)
            values[row][column] = (column == 0) + swing * sin(0.37 * row + column);
    }
    for (int at = 0; at < BURSTS; at++)
        events[at] = (actrec_event_t){10.0 * at + 4, 10.0 * at + 6, "burst"};
    actrec_samples_t samples = rows_from(0, ROWS);
    actrec_events_t *truth;
    actrec_dataset_t *dataset;
    OK(actrec_recording_new(&samples, channels, recording));
    OK(actrec_events_new(events, BURSTS, &truth));
    OK(actrec_dataset_new(&dataset));
    OK(actrec_dataset_add(dataset, "a", NULL, *recording, truth));
    OK(actrec_dataset_add(dataset, "b", NULL, *recording, truth));
    actrec_events_free(truth);
    return dataset;
}

static void streams_online(actrec_spotter_t const *spotter) {
    actrec_adaptation_t const online = {.struct_size = sizeof online, .mode = ACTREC_ADAPT_ONLINE};
    actrec_spot_stream_t *stream;
    size_t found = 0, count;
    char *state;
    OK(actrec_spot_stream_new(spotter, channels, COLUMNS, &online, &stream));
    for (size_t first = 0; first <= ROWS; first += 50) {
        actrec_samples_t samples = rows_from(first % ROWS, 50);
        OK(first < ROWS ? actrec_spot_stream_push(stream, &samples, &count)
                        : actrec_spot_stream_finish(stream, &count));
        for (size_t at = 0; at < count; at++, found++) {
            actrec_detection_t detection = {.struct_size = sizeof detection};
            OK(actrec_spot_stream_detection(stream, at, &detection));
            SAME_TEXT(detection.label, "burst");
            CHECK(fabs(detection.start - (10.0 * (double)found + 4)) < 1);
        }
    }
    CHECK(found == BURSTS);
    OK(actrec_spot_stream_state(stream, &state));
    OK(actrec_spot_stream_restore(stream, state));
    FAILS(actrec_spot_stream_restore(stream, "{}"), ACTREC_ERROR_MODEL, "no controller's state");
    actrec_text_free(state);
    actrec_spot_stream_free(stream);
}

/* A rate alone adapts a whole recording offline, and a stream online. */
static void chooses_the_mode(actrec_spotter_t const *spotter, actrec_recording_t const *recording) {
    char const *rate = "3..3/min";
    actrec_adaptation_t adaptation = {sizeof adaptation, ACTREC_ADAPT_AUTO, 1, &rate};
    actrec_events_t *events;
    actrec_events_info_t info = {.struct_size = sizeof info};
    actrec_spot_stream_t *stream;
    char *state;
    OK(actrec_spotter_spot(spotter, recording, &adaptation, NULL, &events));
    OK(actrec_events_info(events, &info));
    CHECK(info.count == 4);
    OK(actrec_spot_stream_new(spotter, channels, COLUMNS, &adaptation, &stream));
    OK(actrec_spot_stream_state(stream, &state));
    adaptation.mode = ACTREC_ADAPT_NONE;
    REFUSED(actrec_spotter_spot(spotter, recording, &adaptation, NULL, &events), "need a mode");
    actrec_text_free(state);
    actrec_spot_stream_free(stream);
    actrec_events_free(events);
}

int main(void) {
    char const *label = "burst", *rate = "3..3/min";
    actrec_recording_t *recording;
    actrec_dataset_t *dataset = bursts(&recording);
    actrec_spotter_t *trained, *spotter;
    OK(actrec_spotter_train(dataset, &label, 1, NULL, NULL, &trained));
    OK(actrec_spotter_save(trained, "bursts.actrec"));
    OK(actrec_spotter_load("bursts.actrec", NULL, &spotter));
    streams_online(spotter);
    chooses_the_mode(spotter, recording);

    actrec_adaptation_t offline = {sizeof offline, ACTREC_ADAPT_OFFLINE, 1, &rate};
    actrec_events_t *events;
    actrec_events_info_t info = {.struct_size = sizeof info};
    OK(actrec_spotter_spot(spotter, recording, &offline, NULL, &events));
    OK(actrec_events_info(events, &info));
    CHECK(info.count == 4);
    rate = "-1";
    REFUSED(actrec_spotter_spot(spotter, recording, &offline, NULL, &events), "not a positive");

    actrec_spot_evaluation_t *evaluation;
    actrec_spot_result_t result = {.struct_size = sizeof result};
    OK(actrec_spot_evaluate(dataset, NULL, &label, 1, "fss", NULL, &evaluation));
    OK(actrec_spot_evaluation_label(evaluation, 0, &result));
    CHECK(result.hits == 16 && result.f1 == 1 && fabs(result.embedding_share - 0.8) < 1e-9);
    char *text;
    OK(actrec_spot_evaluation_to_text(evaluation, &text));
    CHECK(strstr(text, label) != NULL);

    actrec_text_free(text);
    actrec_spot_evaluation_free(evaluation);
    actrec_events_free(events);
    actrec_spotter_free(trained);
    actrec_spotter_free(spotter);
    actrec_dataset_free(dataset);
    actrec_recording_free(recording);
    return 0;
}
