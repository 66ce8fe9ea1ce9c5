/* From a tree to YAML, laid out as a person would. */
#include "case/node.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { SHORT_LINE = 72 };

static size_t width_of(const ripa_node *node)
{
    size_t width = node->text ? strlen(node->text) : 2;
    RIPA_EACH (child, node)
        width += (child->key ? strlen(child->key) + 2 : 0) + width_of(child) + 2;
    return width;
}

/* Quotes all but words and numbers, so that any YAML reader sees the same text. */
static bool put_text(yaml_emitter_t *emitter, const char *text)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.+-";
    const bool quoted = !*text || text[strspn(text, plain)] || strcmp(text, "null") == 0;
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                        quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                               : YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool put_node(yaml_emitter_t *emitter, const ripa_node *node, bool flows);

static bool put_entry(yaml_emitter_t *emitter, const ripa_node *child)
{
    const bool is_row = child->shape == RIPA_LIST && child->first && child->first->text;
    return !child->key || put_text(emitter, child->key)
               ? put_node(emitter, child, is_row || width_of(child) <= SHORT_LINE)
               : false;
}

static bool put_entries(yaml_emitter_t *emitter, const ripa_node *node)
{
    bool fine = true;
    if (!node->order)
        RIPA_EACH (child, node)
            fine = fine && put_entry(emitter, child);
    for (const char *const *key = node->order; key && *key; key++) {
        const ripa_node *child = ripa_node_get(node, *key);
        fine = fine && (!child || put_entry(emitter, child));
    }
    return fine;
}

static bool put_node(yaml_emitter_t *emitter, const ripa_node *node, bool flows)
{
    yaml_event_t start, end;
    if (node->shape == RIPA_SCALAR)
        return put_text(emitter, node->text);
    if (node->shape == RIPA_EMPTY)
        return yaml_scalar_event_initialize(&start, NULL, NULL, (const yaml_char_t *)"null", -1, 1,
                                            0, YAML_PLAIN_SCALAR_STYLE) &&
               yaml_emitter_emit(emitter, &start);
    if (node->shape == RIPA_LIST) {
        (void)yaml_sequence_start_event_initialize(
            &start, NULL, NULL, 1, flows ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
        (void)yaml_sequence_end_event_initialize(&end);
    } else {
        (void)yaml_mapping_start_event_initialize(
            &start, NULL, NULL, 1, flows ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
        (void)yaml_mapping_end_event_initialize(&end);
    }
    return yaml_emitter_emit(emitter, &start) && put_entries(emitter, node) &&
           yaml_emitter_emit(emitter, &end);
}

static bool put_document(yaml_emitter_t *emitter, const ripa_node *root, bool one_line)
{
    yaml_event_t event;
    return yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
           yaml_emitter_emit(emitter, &event) &&
           yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
           yaml_emitter_emit(emitter, &event) && put_node(emitter, root, one_line) &&
           yaml_document_end_event_initialize(&event, 1) && yaml_emitter_emit(emitter, &event);
}

static int collect(void *buffer, unsigned char *bytes, size_t length)
{
    ripa_append(buffer, "%.*s", (int)length, (const char *)bytes);
    return !((ripa_buffer *)buffer)->failed;
}

const char *ripa_yaml_write(const ripa_node *root, bool one_line, ripa_pool *pool)
{
    yaml_emitter_t emitter;
    ripa_buffer buffer = {0};
    if (!yaml_emitter_initialize(&emitter))
        return NULL;
    yaml_emitter_set_output(&emitter, collect, &buffer);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    const bool written = put_document(&emitter, root, one_line) && buffer.data;
    yaml_emitter_delete(&emitter);
    if (written && one_line)
        buffer.data[strcspn(buffer.data, "\n")] = '\0';
    const char *text = written ? ripa_pool_copy_text(pool, buffer.data) : NULL;
    free(buffer.data);
    return text;
}
