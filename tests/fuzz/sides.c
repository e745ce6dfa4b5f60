/* The input stands for every side file at once, beside a sound chain of each kind. */
#include "fuzz.h"

static int fuzz(const char *bytes, size_t size, struct vr_scope *scope)
{
    static const char *const sides[] = {
        "c.updated.yaml", "g.paramnames", "r.ranges", "log.param", "CODAindex.txt",
    };
    static const char *const chains[][2] = {
        {"c.1.txt",
         "# weight minuslogpost omegam H0 omegamh2\n2 1.5 0.3 70 0.1\n1 2.5 0.2 71 0.1\n"},
        {"g_1.txt", "2 1.5 0.3 70 0.1\n1 2.5 0.2 71 0.1\n"},
        {"r_1.txt", "2 1.5 0.3 70 0.1\n1 2.5 0.2 71 0.1\n"},
        {"2020-01-01_9__1.txt", "2 1.5 0.3 70 0.1\n1 2.5 0.2 71 0.1\n"},
        {"CODAchain1.txt", "1 0.5\n2 0.25\n3 0.75\n2 1.5\n4 2.5\n1 7\n"},
    };
    static const char names[] = "omegam\nH0\nomegamh2*\n";
    int status = 0;

    put_file("r.inputparams", bytes, size, scope);
    put_file("r.paramnames", names, strlen(names), scope);
    for (size_t i = 0; i < VR_LENGTH(sides); i++) {
        put_file(sides[i], bytes, size, scope);
        if (read_one(put_file(chains[i][0], chains[i][1], strlen(chains[i][1]), scope), scope) ==
            NULL)
            status = -1;
    }
    return status;
}
