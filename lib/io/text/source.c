#include "io/text/source.h"

#include <fnmatch.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "base/text.h"
#include "io/text/file.h"

enum { FIRST_LOOK = 64 << 10, LONGEST_CHARACTER = 4 };

struct vr_decoder {
    struct vr_file *file;
    bool wide, bare_returns;
    iconv_t from_utf16;
    char undecoded[FIRST_LOOK], decoded[FIRST_LOOK / 2 * 3 + LONGEST_CHARACTER];
    size_t undecoded_count, decoded_count, decoded_taken;
};

static void close_decoder(void *object)
{
    const struct vr_decoder *decoder = object;

    if (decoder->wide)
        iconv_close(decoder->from_utf16);
}

/* Each of the three read_ functions gives some bytes, or none at the end. */
static int read_raw(const struct vr_source *source, char *bytes, size_t size, size_t *count,
                    struct vr_scope *scope)
{
    /* The UTF-16 decoder needs whole characters, which one read of a pipe may not give. */
    size_t got = 1;

    for (*count = 0; *count < size && got > 0; *count += got)
        if (vr_file_read(source->decoder->file, bytes + *count, size - *count, &got, scope) != 0)
            return -1;
    return 0;
}

static int read_utf16(const struct vr_source *source, char *bytes, size_t size, size_t *count,
                      struct vr_scope *scope)
{
    struct vr_decoder *decoder = source->decoder;

    if (decoder->decoded_taken == decoder->decoded_count) {
        char *in = decoder->undecoded, *out = decoder->decoded;
        size_t left = decoder->undecoded_count, room = sizeof decoder->decoded, got = 0;

        if (read_raw(source, in + left, sizeof decoder->undecoded - left, &got, scope) != 0)
            return -1;
        left += got;
        iconv(decoder->from_utf16, &in, &left, &out, &room);
        if (left >= LONGEST_CHARACTER || (left > 0 && out == decoder->decoded))
            return vr_fail(scope, "%s: the UTF-16 text is damaged; save it again as UTF-8",
                           source->name);
        memmove(decoder->undecoded, in, left);
        decoder->undecoded_count = left;
        decoder->decoded_count = (size_t)(out - decoder->decoded);
        decoder->decoded_taken = 0;
    }
    *count = vr_min(size, decoder->decoded_count - decoder->decoded_taken);
    memcpy(bytes, decoder->decoded + decoder->decoded_taken, *count);
    decoder->decoded_taken += *count;
    return 0;
}

static void end_lines_at_returns(char *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (bytes[i] == '\r')
            bytes[i] = '\n';
}

static int read_text(struct vr_source *source, char *bytes, size_t size, size_t *count,
                     struct vr_scope *scope)
{
    if ((source->decoder->wide ? read_utf16 : read_raw)(source, bytes, size, count, scope) != 0)
        return -1;
    if (source->decoder->bare_returns)
        end_lines_at_returns(bytes, *count);
    source->ended = *count == 0;
    return 0;
}

int vr_source_peek(struct vr_source *source, size_t size)
{
    if (source->available >= size || source->ended)
        return 0;
    if (source->available > 0)
        memmove(source->buffer, source->ahead, source->available);
    if (VR_RESERVE(source->scope, source->buffer, size + 1) != 0)
        return -1;
    source->ahead = source->buffer;
    for (size_t count; source->available < size && !source->ended; source->available += count)
        if (read_text(source, source->ahead + source->available, size - source->available, &count,
                      source->scope) != 0)
            return -1;
    source->ahead[source->available] = '\0';
    return 0;
}

static void skip(struct vr_source *source, size_t count)
{
    source->ahead += count;
    source->available -= count;
}

/* By its byte-order mark, or by the zero halves of its first two characters. */
static const char *utf16_encoding(const struct vr_source *source)
{
    const char *at = source->ahead;

    if (source->available < 4)
        return NULL;
    if (vr_starts_with(at, "\xFF\xFE") || (at[0] != 0 && at[1] == 0 && at[2] != 0 && at[3] == 0))
        return "UTF-16LE";
    if (vr_starts_with(at, "\xFE\xFF") || (at[0] == 0 && at[1] != 0 && at[2] == 0 && at[3] != 0))
        return "UTF-16BE";
    return NULL;
}

static int detect_encoding(struct vr_source *source)
{
    struct vr_decoder *decoder = source->decoder;
    const char *encoding = utf16_encoding(source);

    if (encoding != NULL) {
        decoder->from_utf16 = iconv_open("UTF-8", encoding);
        decoder->wide = (intptr_t)decoder->from_utf16 != -1;
        if (!decoder->wide)
            return vr_fail(source->scope, "%s: this system cannot decode %s; save it as UTF-8",
                           source->name, encoding);
        memcpy(decoder->undecoded, source->ahead, source->available);
        decoder->undecoded_count = source->available;
        source->available = 0;
        source->ended = false;
        if (vr_source_peek(source, FIRST_LOOK) != 0)
            return -1;
    }
    while (vr_starts_with(source->ahead, "\xEF\xBB\xBF"))
        skip(source, 3);

    /* Binary formats have a newline or a NUL before any CR. */
    size_t first_line = strcspn(source->ahead, "\n");
    const char *first_return = memchr(source->ahead, '\r', first_line);
    decoder->bare_returns = first_return != NULL &&
                            first_return[strspn(first_return, "\r")] != '\n' &&
                            first_line + 1 >= source->available;
    if (decoder->bare_returns)
        end_lines_at_returns(source->ahead, source->available);
    return 0;
}

/* Files that people bring in place of text, by a pattern for their start with ~ for a NUL. */
static int refuse_containers(const struct vr_source *source)
{
    static const char *const containers[][3] = {
        {"PK\x03\x04", "a zip archive, such as .npz or .xlsx",
         "save each array with numpy.save, or the sheet as CSV"},
        {"\x89HDF[!\r]", "an HDF5 file whose line ends were converted", "copy it again as binary"},
        {"\xD0\xCF\x11\xE0", "an Excel workbook", "save the sheet as CSV"},
        {"RDX[23]\n", "an R workspace", "export the draws with write.csv"},
        {"RDA[23]\n", "an R workspace", "export the draws with write.csv"},
        {"[XB]\n~~~", "an R data file (.rds)", "export the draws with write.csv"},
        {"A\n[23]\n??????\n1[39][17][88][48]?\n", "an R data file (.rds)",
         "export the draws with write.csv"},
        {"\x0B\x0E\x0A\x0C", "an R data file (.qs)", "export the draws with write.csv"},
        {"\x80[\x02-\x05]", "a Python pickle", "save the array with numpy.save"},
        {"MATLAB [57].[03] MAT-file", "a MATLAB file", "export the draws with writematrix"},
        {"HDF5-based Julia", "a Julia data file", "export the draws with CSV.write"},
        {"SIMPLE  = ", "a FITS file", "export its table as CSV"},
        {"SQLite format 3~", "an SQLite database", "export its table as CSV"},
        {"ARROW1~", "an Arrow or Feather file", "export it as CSV"},
        {"CDF[\x01\x02\x05]", "a classic NetCDF file", "save it as NetCDF-4, or export it as CSV"},
        {"version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"},
        {"#[Nn][Ee][Xx][Uu][Ss][\r\n]", "a NEXUS file, such as one of trees",
         "give the run's .log or .p file"},
        {"<[?!][xDd][mOo][lCc]", "XML or a web page", "give the file of draws itself"},
        {"{[\r\n]", "JSON", "export the draws as CSV"},
        {"%PDF-", "a PDF document", "give the file of draws itself"},
        {"PAR1\x15", "a Parquet file", "export it as CSV"},
        {"\x1F\x8B\x08", "compressed with gzip twice", "pipe it through zcat"},
        {"BZh[1-9]1AY", "compressed with bzip2", "pipe it through bzcat"},
        {"\xFD\x37zXZ", "compressed with xz", "pipe it through xzcat"},
        {"\x28\xB5\x2F\xFD", "compressed with zstd", "pipe it through zstdcat"},
    };
    VR_LOCAL(local, source->scope);
    char start[32] = "";

    for (size_t i = 0; i < vr_min(source->available, sizeof start - 1); i++)
        start[i] = (char)(source->ahead[i] != '\0' ? source->ahead[i] : '~');
    for (size_t i = 0; i < VR_LENGTH(containers); i++)
        if (fnmatch(vr_format(&local, "%s*", containers[i][0]), start, FNM_NOESCAPE) == 0)
            return vr_fail(source->scope, "%s: this is %s; %s", source->name, containers[i][1],
                           containers[i][2]);
    return 0;
}

struct vr_source *vr_source_open(const char *path, struct vr_scope *scope)
{
    struct vr_source *source = VR_NEW(scope, struct vr_source, 1);
    struct vr_decoder *decoder = VR_NEW(scope, struct vr_decoder, 1);
    bool standard = vr_equal(path, "-");

    if (source == NULL || decoder == NULL)
        return NULL;
    *source = (struct vr_source){
        .path = standard ? NULL : path,
        .name = standard ? "standard input" : path,
        .scope = scope,
        .decoder = decoder,
    };
    decoder->file = vr_file_open(source->path, source->name, scope);
    if (decoder->file == NULL || vr_defer(scope, close_decoder, decoder) != 0 ||
        vr_source_peek(source, FIRST_LOOK) != 0 || detect_encoding(source) != 0 ||
        refuse_containers(source) != 0)
        return NULL;
    return source;
}

int vr_source_read(struct vr_source *source, void *bytes, size_t size, size_t *taken,
                   struct vr_scope *scope)
{
    *taken = vr_min(size, source->available);
    memcpy(bytes, source->ahead, *taken);
    skip(source, *taken);
    for (size_t count; *taken < size && !source->ended; *taken += count)
        if (read_text(source, (char *)bytes + *taken, size - *taken, &count, scope) != 0)
            return -1;
    return 0;
}

int vr_source_overlong(const struct vr_source *source, struct vr_scope *scope)
{
    return vr_fail(
        scope,
        "%s: a line is longer than %d MB; save fewer variables, or check that this is a table",
        source->name, VR_LONGEST_LINE >> 20);
}

int vr_source_line(struct vr_source *source, char **line)
{
    char *end;

    while ((end = memchr(source->ahead, '\n', source->available)) == NULL && !source->ended) {
        if (source->available > VR_LONGEST_LINE)
            return vr_source_overlong(source, source->scope);
        if (vr_source_peek(source, vr_min(2 * source->available, VR_LONGEST_LINE) + FIRST_LOOK) !=
            0)
            return -1;
    }
    if (source->available == 0)
        return 0;

    size_t length = end != NULL ? (size_t)(end - source->ahead) : source->available;
    *line = source->ahead;
    skip(source, length + (end != NULL));
    source->line++;
    if (memchr(*line, '\0', length) != NULL)
        return vr_fail(source->scope,
                       "%s:%zu: NUL bytes where text should be; the file is damaged or not a table",
                       source->name, source->line);
    while (length > 0 && (*line)[length - 1] == '\r')
        length--;
    (*line)[length] = '\0';
    return 1;
}
