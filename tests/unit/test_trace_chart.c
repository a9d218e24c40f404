#include "tests/unit/test_trace_support.h"

#include <math.h>
#include <stdio.h>

#include "base/numbers.h"
#include "trace/gantt.h"
#include "trace/part.h"
#include "trace/zoom.h"

static Sketch sketch_of(const Trace *trace, const Trace *other)
{
    Sketch sketch;
    assert_true(gantt_sketch(trace, other, &sketch, &(Error){0}));
    return sketch;
}

/* The first such mark after `skipped` others. */
static const Mark *find_mark(const Sketch *sketch, MarkKind kind, const char *text, int skipped)
{
    for (const Mark *mark = sketch->marks; mark < sketch->marks + sketch->count; mark++)
        if (mark->kind == kind && mark->text && strcmp(mark->text, text) == 0 && skipped-- == 0)
            return mark;
    fail_msg("the chart has no '%s'", text);
    return sketch->marks;
}

static void assert_spans(const Mark *mark, double left, double start, double end)
{
    if (fabs(mark->x - left - start) > 1e-9 || fabs(mark->to_x - left - end) > 1e-9)
        fail_msg("%s is from %g to %g", mark->text, mark->x - left, mark->to_x - left);
}

static void tasks_stand_at_their_times(void **state)
{
    (void)state;
    Trace trace = small_trace();
    trace.tasks[0].start = 2;
    trace.tasks[5].end = 10;
    Sketch sketch = sketch_of(&trace, NULL);
    double left = find_mark(&sketch, MARK_TEXT, "Whole run", 0)->x;
    /* The coarse solve, from 3 s to 7 s: in 0 to 10 s above, and in 2 to 10 s below. */
    assert_spans(find_mark(&sketch, MARK_BAR, "solve", 0), left, 300, 700);
    assert_spans(find_mark(&sketch, MARK_BAR, "solve", 2), left, 125, 625);
    find_mark(&sketch, MARK_TEXT, "Iterations 1 and 2 (boxed above)", 0);
    sketch_free(&sketch);
    arena_free(&trace.arena);
}

static void messages_phases_and_rounds_are_drawn_in_a_window(void **state)
{
    (void)state;
    Trace trace = rich_trace(), part;
    assert_true(trace_part(&trace, (Window){2, 12}, "trace", &part, &(Error){0}));
    Sketch sketch = sketch_of(&part, NULL);
    double left = find_mark(&sketch, MARK_TEXT, "The window", 0)->x;
    const Mark *message = find_mark(&sketch, MARK_LINE, "800 bytes from rank 0 to rank 1", 0);
    assert_spans(message, left, 100, 300);
    assert_true(message->y == find_mark(&sketch, MARK_TEXT, "CPU 0", 0)->y);
    assert_true(message->to_y == find_mark(&sketch, MARK_TEXT, "messages", 1)->y);
    assert_spans(find_mark(&sketch, MARK_BAR, "iterate", 0), left, 300, 900);
    assert_spans(find_mark(&sketch, MARK_BAR, "round 1", 0), left, 900, 1000);

    double row = find_mark(&sketch, MARK_TEXT, "transfers", 0)->y, covered = 0;
    for (const Mark *mark = sketch.marks; mark < sketch.marks + sketch.count; mark++)
        if (mark->kind == MARK_BAR && mark->y == row && colour_is_dark(mark->colour))
            covered += mark->to_x - mark->x;
    assert_true(covered == 100);
    sketch_free(&sketch);
    arena_free(&part.arena);
    arena_free(&trace.arena);
}

static double mark_text_left(const Mark *mark)
{
    return mark->x - 0.5 * mark->anchor * mark_text_width(mark);
}

static bool overlap(const Mark *a, const Mark *b)
{
    return fabs(a->y - b->y) < (a->size + b->size) / 2 &&
           mark_text_left(a) < mark_text_left(b) + mark_text_width(b) &&
           mark_text_left(b) < mark_text_left(a) + mark_text_width(a);
}

static void assert_labels_are_clear(const Trace *trace, const Trace *other)
{
    Sketch sketch = sketch_of(trace, other);
    for (const Mark *a = sketch.marks; a < sketch.marks + sketch.count; a++) {
        assert_true(isfinite(a->x + a->y + a->to_x + a->to_y + a->size));
        if (a->kind != MARK_TEXT)
            continue;
        assert_true(mark_text_left(a) >= 0 && a->y + a->size / 2 <= sketch.height);
        assert_true(mark_text_left(a) + mark_text_width(a) <= sketch.width);
        for (const Mark *b = sketch.marks; b < a; b++)
            if (b->kind == MARK_TEXT && overlap(a, b))
                fail_msg("'%s' runs into '%s'", a->text, b->text);
    }
    sketch_free(&sketch);
}

static void labels_never_collide(void **state)
{
    (void)state;
    char wide[200] = "";
    memset(wide, 'W', sizeof wide - 1);
    assert_labels_are_clear(&(Trace){0}, NULL);
    for (uint64_t seed = 0; seed < 12; seed++) {
        Trace trace = random_trace(seed, 1 + seed * seed, 200), rich = rich_trace(), part;
        trace.title = trace.scheduler = wide + 17 * seed;
        memset(trace.codelets[LOAD].name, 'W', 4 * seed);
        memset(trace.workers[0].name, 'm', 4 * seed);
        assert_labels_are_clear(&trace, seed % 2 == 0 ? &rich : NULL);
        Window narrow = {4.9999999, 5 + pow(0.2, (double)seed)};
        assert_true(trace_part(&rich, narrow, "trace", &part, &(Error){0}));
        assert_labels_are_clear(&part, NULL);
        arena_free(&part.arena);
        arena_free(&rich.arena);
        arena_free(&trace.arena);
    }
}

/* Two solves, with a task of no iteration between them. */
static void zoom_keeps_within_one_solve(void **state)
{
    (void)state;
    for (int first = 1; first <= 6; first++)
        for (int second = 1; second <= 6; second++) {
            Trace trace = empty_trace(1, (size_t)first + (size_t)second + 1, 0);
            for (int t = 0; t <= first + second; t++)
                trace.tasks[t] =
                    task_of(t, t + 1, LOAD, 0, t == first ? TRACE_NONE : t + (t < first), 0);
            Zoom zoom;
            assert_true(zoom_choose(&trace, &zoom, &trace.arena));
            assert_true(first > second ? zoom.window.end <= first : zoom.window.start >= first + 1);
            assert_true(zoom.window.end - zoom.window.start == min_int(2, max_int(first, second)));
            arena_free(&trace.arena);
        }
}

static void codelet_keeps_a_colour_of_its_own(void **state)
{
    (void)state;
    Trace trace = small_trace(), other = small_trace();
    other.codelets[UNUSED] = other.codelets[LOAD];
    snprintf(other.codelets[LOAD].name, TRACE_NAME_CAPACITY, "another");
    other.tasks[5].codelet = UNUSED;
    Sketch a = sketch_of(&trace, NULL), b = sketch_of(&other, NULL);
    assert_int_equal(find_mark(&a, MARK_BAR, "load", 0)->colour,
                     find_mark(&b, MARK_BAR, "load", 0)->colour);
    sketch_free(&a);
    sketch_free(&b);
    arena_free(&trace.arena);
    arena_free(&other.arena);

    Colour colours[100];
    for (size_t i = 0; i < COUNT_OF(colours); i++) {
        TraceCodelet codelet = {.role = (TraceRole)(i % 3)};
        snprintf(codelet.name, sizeof codelet.name, "front_%zu", i);
        colours[i] = codelet_colour(&codelet);
        for (size_t j = 0; j < i; j++)
            assert_int_not_equal(colours[i], colours[j]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tasks_stand_at_their_times),
        cmocka_unit_test(messages_phases_and_rounds_are_drawn_in_a_window),
        cmocka_unit_test(labels_never_collide), cmocka_unit_test(zoom_keeps_within_one_solve),
        cmocka_unit_test(codelet_keeps_a_colour_of_its_own)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
