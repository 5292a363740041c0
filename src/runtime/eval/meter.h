/* Counts what an evaluation costs, and where. It works during a replay (see calls.h), whose chain
 * is then the number of a *site*: a place in the code, under one stack of calls. */
#ifndef PLAN_METER_H
#define PLAN_METER_H

#include "calls.h"

/* A function that is in the stack already cuts it back to there, so recursion adds no frames. */
typedef struct {
    uint32_t function;
    uint32_t caller; /* a frame; frame 0 is the empty stack */
    uint32_t origin; /* of the first call */
    uint64_t calls;
} meter_frame;

typedef struct {
    uint32_t origin;
    uint32_t function; /* in which the code was written */
    sire_op op;        /* that it runs, or SIRE_OP_NONE */
    bool is_call;      /* it is the start of that function, and not of a nameless one inside it */
} meter_place;

typedef struct {
    uint32_t base;  /* the frame of the law that is running */
    uint32_t frame; /* that, with the place's function on top if it was inlined there */
    uint32_t place;
    uint64_t visits, cost;
    int64_t bytes;
} meter_site;

/* How often the code of some origin has met something. */
typedef struct {
    uint32_t origin, met;
    uint64_t count;
} meter_tally;

typedef SIRE_VECTOR(meter_tally) meter_tallies;

extern struct plan_meter {
    bool is_on;
    /* Sets `function` and `is_call` of a place in this law. */
    void (*identify)(void *data, value law, meter_place *place);
    void *data;
    SIRE_VECTOR(meter_frame) frames;
    SIRE_VECTOR(meter_place) places;
    SIRE_VECTOR(meter_site) sites;
    meter_tallies calls;   /* each has met the origin of a law */
    meter_tallies lengths; /* selections, each of which has met a row of that length */
} plan_meter;

/* Counts add up from one start to the next, until they are cleared. */
void meter_start(void);
void meter_stop(void);
void meter_clear(void);
/* Where sire_note_origin() has said that this code was written, or 0. */
uint32_t meter_origin_of(value code);
/* Starts or stops keeping those notes. */
void meter_keep_origins(bool on);

/* `function` is a law or a pin of one. An origin of 0 is its own. */
uint32_t meter_place_in(value function, uint32_t origin, sire_op op);
/* Each sets the chain, and adds 1 to the cost there. The second comes from a law with this chain.
 */
void meter_enter(uint32_t place);
void meter_visit(value chain, uint32_t place);
/* The selection of that origin has met this value, which may be suspended. */
void meter_select(uint32_t origin, value whole);
/* The call at hand has turned out to be one of this jet. */
void meter_enter_jet(sire_op op);
/* A thunk of so many slots has the chain in its last, which an ordinary run would not allocate. */
void meter_discount_chain(size_t slots);

#endif
