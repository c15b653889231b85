#include "common/run/stage_tool.h"

int main(int argc, char **argv)
{
    return stage_tool(STAGE_PUSH, "Gathers the fields, ionizes, and advances the particles.", argc, argv);
}
