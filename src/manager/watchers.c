/* The list of those who watch a context's pipelines. */
#include "host.h"

#include <string.h>

void sire_attach_watcher(sire_context *context, const sire_watcher *watcher)
{
    sire_watcher copy = {0};
    memcpy(&copy, watcher, watcher->size < sizeof copy ? watcher->size : sizeof copy);
    SIRE_PUSH(&context->host->watchers, copy);
    context->host->remarks_are_heard |= copy.on_remark != NULL;
}

void sire_detach_watcher(sire_context *context, const void *data)
{
    size_t kept = 0;
    EACH_WATCHER (watcher, context)
        if (watcher->data != data)
            context->host->watchers.items[kept++] = *watcher;
    context->host->watchers.count = kept;
    context->host->remarks_are_heard = false;
    EACH_WATCHER (watcher, context)
        context->host->remarks_are_heard |= watcher->on_remark != NULL;
}

bool sire_is_shown(const sire_context *context, const sire_item *item)
{
    EACH_WATCHER (watcher, context)
        if (watcher->shows && !watcher->shows(watcher->data, item))
            return false;
    return true;
}

void announce_phase(const sire_context *context, const char *name, double start)
{
    EACH_WATCHER (watcher, context)
        if (watcher->after_phase)
            watcher->after_phase(watcher->data, name, start);
}
