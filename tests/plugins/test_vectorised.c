/* A small change can leave a loop scalar with no warning, so this reads the built code. */
#include "support/cli.h"

#include <criterion/criterion.h>

/* Products and quotients with these operands, in the functions whose names start so. */
static double count_arithmetic(const char *file, const char *function, const char *operands)
{
    const cli_result count = cli_shell("objdump -d --no-show-raw-insn \"$RIPA_BUILD_DIR/%s\" | "
                                       "awk '/>:$/ { is_wanted = /<%s/ } is_wanted && $2 ~ "
                                       "/^v(fn?m|mul|div)/ && /%s/ { n++ } END { print n + 0 }'",
                                       file, function, operands);
    return strtod(count.out, NULL);
}

Test(kernels, do_their_arithmetic_in_vectors)
{
#ifndef EXPECTS_VECTORS
    cr_skip_test("this is not an optimised build for x86-64 with AVX2 kernels");
#endif
    if (cli_shell("objdump --version").status != 0)
        cr_skip_test("objdump is not installed");
    /* A plain loop keeps a scalar copy for the last few items. */
    static const struct {
        const char *file, *function;
        double least_share;
    } kernels[] = {{"ripa", "update_cells", 0.8},
                   {"plugins/lax-friedrichs.so", "evaluate", 0.2},
                   {"plugins/hll.so", "evaluate", 0.25},
                   {"plugins/hllc.so", "evaluate", 0.25},
                   {"plugins/central-upwind.so", "evaluate", 0.25},
                   {"plugins/tvb.so", "limit", 0.8},
                   {"plugins/bounds.so", "limit", 0.8},
                   {"plugins/positivity.so", "limit", 0.8},
                   {"plugins/minmod.so", "limit", 0.8},
                   {"plugins/vertex.so", "limit", 0.8},
                   {"plugins/weno.so", "limit", 0.8},
                   {"plugins/dg-interp.so", "advance", 0.6},
                   {"plugins/projection.so", "gather", 0.4}};
    for (size_t n = 0; n < sizeof kernels / sizeof *kernels; n++) {
        const double packed = count_arithmetic(kernels[n].file, kernels[n].function, "%[yz]mm");
        const double scalar = count_arithmetic(kernels[n].file, kernels[n].function, "sd ");
        cr_expect(packed > 20 && packed >= kernels[n].least_share * (packed + scalar),
                  "%s: %g packed, %g scalar", kernels[n].file, packed, scalar);
    }
}
