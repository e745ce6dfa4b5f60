/* The input as a chain of each kind that is known by its name, beside sound side files. */
#include "fuzz.h"

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    static const char *const sides[][2] = {
        {"n.paramnames", "a\nb*\n"},
        {"n.ranges", "a 0 N\n"},
        {"g.paramnames", "a\nb*\n"},
        {"log.param", "data.parameters['x1'] = [2, -1.0, 3, 0.1, 0.01, 'cosmo']\n"},
        {"CODAindex.txt", "a 1 2\nb 3 4\n"},
    };
    static const char *const chains[] = {
        "n_equal_weights.txt", "mpost_equal_weights.dat", "n.txt", "g_1.txt",
        "2020-01-01_9__1.txt", "CODAchain1.txt",
    };
    int status = 0;

    for (size_t i = 0; i < VR_LENGTH(sides); i++)
        put_file(sides[i][0], sides[i][1], strlen(sides[i][1]), scope);
    for (size_t i = 0; i < VR_LENGTH(chains); i++)
        if (read_one(put_file(chains[i], bytes, size, scope), scope) == NULL)
            status = -1;
    return status;
}
