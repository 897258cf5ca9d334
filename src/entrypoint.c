// R looks for this symbol when it loads the library. The routines are registered in Rust.
#include <R_ext/Rdynload.h>

void R_init_pairedmc_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);

void R_init_pairedmc(DllInfo *dll) {
  register_extendr_panic_hook();
  R_init_pairedmc_extendr(dll);
}
