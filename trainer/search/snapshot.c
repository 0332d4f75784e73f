/* A search's part of a checkpoint. Between two rounds no descent is under way, so the lines and
 * their candidates are its whole state. */
#include "clock.h"
#include "search/stage.h"

supn_status supn_search_transfer_transforms(supn_search *search, supn_error *error) {
    supn_checkpoint *checkpoint = search->request.checkpoint;
    supn_dataset *data = search->data;
    for (size_t column = 0; column < data->roles.inputs + data->roles.outputs; column++) {
        supn_mapping mapping = data->roles.columns[column].mapping;
        size_t transform = mapping.transform;
        supn_checkpoint_count(checkpoint, &transform, SUPN_TRANSFORM_COUNT - 1);
        supn_checkpoint_numbers(checkpoint, &mapping.scale, 1);
        SUPN_TRY(supn_checkpoint_check(checkpoint, true, error));
        mapping.transform = (supn_transform)transform;
        if (mapping.transform != data->roles.columns[column].mapping.transform)
            SUPN_TRY(supn_dataset_transform(data, column, mapping, error));
    }
    return SUPN_OK;
}

static supn_status transfer_shape(supn_checkpoint *checkpoint, supn_shape *shape,
                                  supn_error *error) {
    size_t count = shape->indices.count;
    supn_checkpoint_count(checkpoint, &shape->width, SUPN_MAX_PARAMETERS);
    supn_checkpoint_count(checkpoint, &count, SUPN_MAX_TERMS);
    for (size_t m = 0; m < count; m++) {
        supn_degree index[SUPN_MAX_INPUTS];
        for (size_t i = 0; i < shape->inputs; i++) {
            size_t degree = checkpoint->loading ? 0 : supn_index_set_member(&shape->indices, m)[i];
            supn_checkpoint_count(checkpoint, &degree, SUPN_MAX_DEGREE);
            index[i] = (supn_degree)degree;
        }
        SUPN_TRY(supn_checkpoint_check(checkpoint, true, error));
        SUPN_TRY(supn_index_set_add(&shape->indices, index, error));
    }
    return supn_checkpoint_check(checkpoint, count > 0 && count == shape->indices.count, error);
}

static supn_status transfer_member(supn_checkpoint *checkpoint, supn_member *member,
                                   supn_error *error) {
    SUPN_TRY(transfer_shape(checkpoint, &member->shape, error));
    if (checkpoint->loading) {
        supn_member loaded;
        SUPN_TRY(supn_checkpoint_check(checkpoint,
                                       supn_member_size(member) > 0 &&
                                           supn_member_size(member) < checkpoint->bytes.length,
                                       error));
        const supn_status status = supn_member_reshape(member, &member->shape, &loaded, error);
        supn_member_replace(member, &loaded);
        SUPN_TRY(status);
    }
    supn_checkpoint_numbers(checkpoint, member->parameters, 2 * supn_member_size(member));
    supn_checkpoint_word(checkpoint, &member->random.state);
    supn_checkpoint_numbers(checkpoint, &member->damping, 1);
    supn_checkpoint_numbers(checkpoint, &member->training, 1);
    supn_checkpoint_count(checkpoint, &member->filler, SUPN_MAX_TERMS);
    supn_checkpoint_flag(checkpoint, &member->exact);
    return SUPN_OK;
}

static supn_status transfer_candidate(const supn_search *search, const supn_contest *contest,
                                      supn_candidate *candidate, supn_error *error) {
    supn_checkpoint *checkpoint = search->request.checkpoint;
    supn_checkpoint_count(checkpoint, &candidate->line, MOST_LINES - 1);
    supn_checkpoint_count(checkpoint, &candidate->count, search->folds.count);
    SUPN_TRY(supn_checkpoint_check(
        checkpoint, candidate->line < contest->line_count && candidate->count >= contest->folds,
        error));
    for (size_t f = 0; f < candidate->count; f++) {
        if (checkpoint->loading)
            candidate->members[f] =
                supn_stage_first_member(search, contest, contest->lines[candidate->line].kind, 0);
        SUPN_TRY(transfer_member(checkpoint, &candidate->members[f], error));
        for (supn_tally *tally = candidate->tallies[f];
             tally < candidate->tallies[f] + SUPN_CORRECTIONS; tally++) {
            supn_checkpoint_numbers(checkpoint, tally->squares, MOST_VIEWS);
            supn_checkpoint_numbers(checkpoint, tally->spikes, MOST_VIEWS);
            supn_checkpoint_numbers(checkpoint, &tally->metric, 1);
        }
    }
    return SUPN_OK;
}

static void transfer_line(supn_checkpoint *checkpoint, const supn_contest *contest,
                          supn_line *line) {
    size_t kind = line->kind;
    supn_checkpoint_count(checkpoint, &kind, SUPN_LINE_KINDS - 1);
    line->kind = (supn_line_kind)kind;
    supn_checkpoint_flag(checkpoint, &line->running);
    supn_checkpoint_flag(checkpoint, &line->repeat);
    supn_checkpoint_count(checkpoint, &line->latest, contest->candidate_count - 1);
    supn_checkpoint_count(checkpoint, &line->last_iterations, SIZE_MAX);
    supn_checkpoint_count(checkpoint, &line->stalls, SIZE_MAX);
    double *const numbers[] = {&line->proportion, &line->size,       &line->most_size,
                               &line->spent,      &line->last_spent, &line->least_error,
                               &line->best_size,  &line->progress};
    for (size_t k = 0; k < SUPN_LENGTH(numbers); k++)
        supn_checkpoint_numbers(checkpoint, numbers[k], 1);
}

/* Candidate 0 is the table itself, which is judged anew. */
static supn_status transfer_contest(const supn_search *search, supn_contest *contest,
                                    supn_error *error) {
    supn_checkpoint *checkpoint = search->request.checkpoint;
    supn_checkpoint_count(checkpoint, &contest->folds, search->folds.count);
    supn_checkpoint_count(checkpoint, &contest->line_count, MOST_LINES);
    supn_checkpoint_count(checkpoint, &contest->candidate_count, MOST_CANDIDATES);
    SUPN_TRY(supn_checkpoint_check(checkpoint, contest->folds > 0 && contest->candidate_count > 0,
                                   error));
    for (size_t k = 0; k < contest->line_count; k++)
        transfer_line(checkpoint, contest, &contest->lines[k]);
    for (size_t k = 1; k < contest->candidate_count; k++)
        SUPN_TRY(transfer_candidate(search, contest, &contest->candidates[k], error));
    return SUPN_OK;
}

supn_status supn_search_transfer_race(supn_search *search, supn_error *error) {
    supn_checkpoint *checkpoint = search->request.checkpoint;
    supn_budget *budget = &search->budget;
    double seconds = supn_clock() - budget->began;
    supn_checkpoint_numbers(checkpoint, &seconds, 1);
    if (checkpoint->loading)
        budget->began = supn_clock() - seconds;
    supn_checkpoint_numbers(checkpoint, &budget->counted, 1);
    supn_checkpoint_numbers(checkpoint, &search->allowance, 1);
    supn_checkpoint_flag(checkpoint, &search->cut_short);
    supn_run_transfer(checkpoint, &search->run);
    const supn_record *latest = &search->run.latest;
    budget->progress = (supn_fit_progress){.iteration = latest->iteration,
                                           .training_error = latest->training,
                                           .validation_error = latest->validation};
    for (size_t c = 0; c < search->contest_count; c++)
        SUPN_TRY(transfer_contest(search, &search->contests[c], error));
    return supn_checkpoint_end(checkpoint, error);
}
