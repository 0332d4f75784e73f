/* Runs driver.c, built with -Dmain=confined_main, as the least forgiving solver would: on a thread
   with a 128 KB stack, where invalid operations, overflow and division by zero trap. */
#undef main
#include <fenv.h>
#include <pthread.h>

int confined_main(void);

static void *run(void *status) {
    feenableexcept(FE_INVALID | FE_OVERFLOW | FE_DIVBYZERO);
    *(int *)status = confined_main();
    return NULL;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    int status = 1;
    /* The guard is wide, so that no frame can step over it. */
    if (pthread_attr_init(&attributes) || pthread_attr_setstacksize(&attributes, 128 << 10) ||
        pthread_attr_setguardsize(&attributes, 16 << 20) ||
        pthread_create(&thread, &attributes, run, &status) || pthread_join(thread, NULL))
        return 1;
    return status;
}
