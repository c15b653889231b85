#include "common/run/stage_tool.h"

int main(int argc, char **argv)
{
    return stage_tool(STAGE_FIELDS, "Advances E and B, moves the window, loads new plasma and ends the step.",
                      argc, argv);
}
