#include "linear/shared_solver.h"

#include "linear/linear_plan.h"
#include "linear/post.h"

/* A rank's part in one factorization or solve. Each of its fronts has tags of its own. */
typedef struct {
    Graph *graph;
    const Team *team;
    int64_t first_tag, tags_per_front;
} Pass;

static Pass pass_begin(Graph *graph, const Team *team, int64_t tags_per_front)
{
    Pass pass = {graph, team, graph->next_tag, tags_per_front};
    graph->next_tag += MOST_SHARED_FRONTS * tags_per_front;
    return pass;
}

static void route(const Pass *pass, const SharedFront *front, int64_t tag, Buffer *buffer, int from,
                  int to)
{
    tag += pass->first_tag + front->depth * pass->tags_per_front;
    if (from != to && from == pass->team->rank)
        send_buffer(pass->graph, pass->team, buffer, to, tag);
    else if (from != to && to == pass->team->rank)
        receive_buffer(pass->graph, pass->team, buffer, from, tag);
}

/* Of the factorization: an even tag for each panel, and an odd one for each parcel. */
static const int64_t FACTOR_TAGS = 1 << 20;

static double pass_parcels(const Pass *pass, const FrontBuffers *child, CoarseSolver subtree)
{
    const SharedFront *front = child->front;
    double flops = 0;
    for (int p = 0; p < front->parcel_count; p++) {
        int from = front->strips[front->parcels[p].from].rank;
        if (from == pass->team->rank)
            flops += insert_front_pack(pass->graph, child, p, subtree);
        route(pass, front, 2 * (int64_t)p + 1, child->parcels[p], from,
              front->parent->strips[front->parcels[p].to].rank);
    }
    return flops;
}

/* To each member with a later strip, and first to those that the next pivots wait for. */
static void share_panel(const Pass *pass, const FrontBuffers *buffers, int strip)
{
    const SharedFront *front = buffers->front;
    for (int later = strip + 1; later < front->strip_count; later++) {
        int to = front->strips[later].rank, first = strip + 1;
        while (front->strips[first].rank != to)
            first++;
        if (first == later)
            route(pass, front, 2 * (int64_t)strip, buffers->panels[strip],
                  front->strips[strip].rank, to);
    }
}

static double factor_front(const Pass *pass, const FrontBuffers *buffers, CoarseSolver subtree)
{
    const SharedFront *front = buffers->front;
    double flops = pass_parcels(pass, buffers->children[0], subtree);
    flops += pass_parcels(pass, buffers->children[1], subtree);
    for (int s = 0; s < front->strip_count; s++)
        if (buffers->inverses[s])
            flops += insert_front_assemble(pass->graph, buffers, s);
    for (int s = 0; s < front->strip_count; s++) {
        bool is_of_pivots = s < front->pivot_strips;
        if (is_of_pivots && buffers->inverses[s])
            flops += insert_front_finish(pass->graph, buffers, s, subtree);
        share_panel(pass, buffers, s);
        for (int own = s + is_of_pivots; own < front->strip_count; own++)
            if (buffers->inverses[own])
                flops += (is_of_pivots ? insert_front_eliminate
                                       : insert_front_contribute)(pass->graph, buffers, own, s);
    }
    return flops;
}

double submit_shared_factor(Graph *graph, const Team *team, const FrontBuffers *own,
                            CoarseSolver subtree)
{
    Pass pass = pass_begin(graph, team, FACTOR_TAGS);
    double flops = 0;
    for (const FrontBuffers *buffers = own->parent; buffers; buffers = buffers->parent)
        flops += factor_front(&pass, buffers, subtree);
    for (const FrontBuffers *buffers = own->parent; buffers; buffers = buffers->parent)
        for (int s = 0; s < buffers->front->strip_count; s++)
            if (buffers->inverses[s])
                flops += insert_front_invert(graph, buffers, s);
    return flops;
}

enum { TAG_UPDATE, TAG_LOADS, TAG_TERMS, TAG_SOLUTION, SOLVE_TAGS };

static void go_forward(const Pass *pass, const FrontBuffers *buffers)
{
    const SharedFront *front = buffers->front;
    int rank = pass->team->rank;
    for (int c = 0; c < 2; c++) {
        Range members = front->children[c]->members;
        for (int m = 0; m < range_size(members); m++)
            route(pass, front, TAG_UPDATE, buffers->children[c]->updates[m], members.first + m,
                  front->head);
    }
    if (rank == front->head)
        insert_front_gather(pass->graph, buffers);
    for (int member = front->members.first; member < front->members.end; member++)
        route(pass, front, TAG_LOADS, buffers->loads, front->head, member);
    if (range_holds(front->members, rank))
        insert_front_forward(pass->graph, buffers, rank);
}

static void go_backward(const Pass *pass, const FrontBuffers *buffers)
{
    const SharedFront *front = buffers->front;
    int rank = pass->team->rank;
    if (range_holds(front->members, rank))
        insert_front_backward(pass->graph, buffers, rank);
    for (int m = 0; m < range_size(front->members); m++)
        route(pass, front, TAG_TERMS, buffers->terms[m], front->members.first + m, front->head);
    if (rank == front->head)
        insert_front_sum(pass->graph, buffers);
    for (int c = 0; c < 2; c++) {
        Range members = front->children[c]->members;
        for (int member = members.first; member < members.end; member++)
            route(pass, front, TAG_SOLUTION, buffers->solution, front->head, member);
    }
}

static void solve_from(const Pass *pass, const FrontBuffers *buffers)
{
    go_forward(pass, buffers);
    if (buffers->parent)
        solve_from(pass, buffers->parent);
    go_backward(pass, buffers);
}

void submit_shared_solve(Graph *graph, const Team *team, const FrontBuffers *own)
{
    Pass pass = pass_begin(graph, team, SOLVE_TAGS);
    solve_from(&pass, own->parent);
}
