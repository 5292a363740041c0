/* Drawings for Graphviz: tree.c draws the stages that are trees, and blocks.c the cfg stage. */
#ifndef EMIT_DOT_H
#define EMIT_DOT_H

#include <sire/pipeline.h>
#include <sire/plugin.h>

void draw_blocks(sire_program *program, sire_text *out);
/* Appends text to go between the quotes of a label. */
void put_dot_text(sire_text *out, const char *text);

#endif
