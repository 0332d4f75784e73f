#include <supn/supn.h>

int main(int argc, char **argv) {
    supn_model *model = NULL;
    if (argc != 2 || supn_model_load(argv[1], &model, NULL) != SUPN_OK)
        return 1;
    supn_model_destroy(model);
    return 0;
}
