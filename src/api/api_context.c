#include <stdlib.h>
#include <string.h>

#include "api/objects.h"
#include "base/suggest.h"
#include "input/user_text.h"

const char *ddelm_version(void)
{
    return PACKAGE_VERSION;
}

const char *ddelm_suggest(const char *word, const char *const *names, size_t count)
{
    return suggest_name(word, names, count);
}

Call call_begin(ddelm_context *context)
{
    return (Call){.context = context, .host_locale = uselocale(context->c_locale)};
}

ddelm_status call_end(Call *call)
{
    uselocale(call->host_locale);
    if (call->error.status != DDELM_OK) {
        memcpy(call->context->message, call->error.message, MESSAGE_CAPACITY);
        text_neutralise(call->context->message);
    }
    return call->error.status;
}

bool call_agree(Call *call)
{
    Error joining = {0};
    if (!runtime_join(call->context->runtime, NULL, &joining))
        return RAISE(&call->error, joining.status, "%s", joining.message);
    return runtime_agree(call->context->runtime, &call->error);
}

ddelm_context *ddelm_context_create(void)
{
    ddelm_context *context = calloc(1, sizeof *context);
    if (!context)
        return NULL;
    context->runtime = runtime_create();
    context->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (context->runtime && context->c_locale)
        return context;
    ddelm_context_destroy(context);
    return NULL;
}

void ddelm_context_destroy(ddelm_context *context)
{
    if (!context)
        return;
    if (context->runtime) {
        /* StarPU saves its performance models as it ends, with printf. */
        locale_t host_locale = uselocale(context->c_locale);
        runtime_destroy(context->runtime);
        uselocale(host_locale);
    }
    if (context->c_locale)
        freelocale(context->c_locale);
    arena_free(&context->operators.arena);
    free(context);
}

const char *ddelm_context_message(const ddelm_context *context)
{
    return context ? context->message : "out of memory";
}

ddelm_status ddelm_context_fail(ddelm_context *context, ddelm_status status, const char *message)
{
    Call call = call_begin(context);
    error_set(&call.error, status, "%s", message);
    return call_end(&call);
}

ddelm_status ddelm_context_set_communicator(ddelm_context *context, const void *communicator)
{
    Call call = call_begin(context);
    runtime_join(context->runtime, communicator, &call.error);
    return call_end(&call);
}

ddelm_status ddelm_context_rank(ddelm_context *context, int *rank)
{
    Call call = call_begin(context);
    *rank = runtime_join(context->runtime, NULL, &call.error) ? runtime_rank(context->runtime) : 0;
    return call_end(&call);
}

ddelm_status ddelm_context_agree(ddelm_context *context, ddelm_status status)
{
    Call call = call_begin(context);
    if (status != DDELM_OK)
        error_set(&call.error, status, "%s", context->message);
    call_agree(&call);
    return call_end(&call);
}

void ddelm_context_set_progress(ddelm_context *context, ddelm_progress_function function,
                                void *user)
{
    context->progress = function;
    context->user = user;
}

void ddelm_context_set_tracing(ddelm_context *context, int enabled)
{
    context->tracing = enabled != 0;
}

ddelm_status ddelm_context_add_operator(ddelm_context *context, const ddelm_operator *definition)
{
    Call call = call_begin(context);
    custom_equations_add(&context->operators, definition, &call.error);
    return call_end(&call);
}

ddelm_status ddelm_context_info(ddelm_context *context, ddelm_report **report)
{
    Call call = call_begin(context);
    *report = NULL;
    if (runtime_start(context->runtime, &call.error)) {
        *report = report_of_info(runtime_info(context->runtime), &call.error);
        if (!call_agree(&call)) {
            report_destroy(*report);
            *report = NULL;
        }
    }
    return call_end(&call);
}
