#include "common/formula/regroup.h"

#include <string.h>

typedef struct {
    enum { GENERAL, NUMBER, VARIABLE, LINEAR } kind;
    int variable;
    double slope, offset;
} Form;

static Form binary_form(Operation operation, Form a, Form b)
{
    if (a.kind == GENERAL || b.kind == GENERAL)
        return (Form){.kind = GENERAL};
    Form varying = a.kind == NUMBER ? b : a, other = a.kind == NUMBER ? a : b;
    double sign = operation == DO_ADD ? 1 : -1, number = other.offset;
    if ((operation == DO_ADD || operation == DO_SUBTRACT) &&
        (other.kind == NUMBER || a.variable == b.variable))
        return (Form){LINEAR, varying.variable, a.slope + sign * b.slope, a.offset + sign * b.offset};
    if (operation == DO_MULTIPLY && other.kind == NUMBER)
        return (Form){LINEAR, varying.variable, varying.slope * number,
                      varying.kind == LINEAR ? varying.offset * number : 0};
    if (operation == DO_DIVIDE && a.kind == LINEAR && b.kind == NUMBER && number != 0)
        return (Form){LINEAR, a.variable, a.slope / number, a.offset / number};
    if (operation == DO_POWER && a.kind == VARIABLE && b.kind == NUMBER && (number == 0 || number == 1))
        return number == 1 ? a : (Form){NUMBER, .offset = 1};
    return (Form){.kind = GENERAL};
}

static Form result_form(Instruction step, const Form *operands, double value)
{
    if (step.operation == DO_VARIABLE)
        return (Form){VARIABLE, (int)step.value, .slope = 1};
    if (step.operation == DO_CHOOSE || step.operation == CALL_min || step.operation == CALL_max ||
        step.operation == CALL_interp)
        return (Form){.kind = GENERAL};
    if (step.count == 0 || (operands[0].kind == NUMBER && operands[step.count - 1].kind == NUMBER))
        return (Form){NUMBER, .offset = value};
    return step.count == 2 ? binary_form(step.operation, operands[0], operands[1]) : (Form){.kind = GENERAL};
}

double evaluate_regrouped(const Program *program, const double variables[VARIABLE_COUNT])
{
    double stack[program->depth], value = NAN;
    Form forms[program->depth];
    memset(forms, 0, sizeof forms);
    for (int n = 0, top = 0; n < program->length; n++, top++) {
        Instruction step = program->code[n];
        top -= step.count;
        value = instruction_value(step, &stack[top], variables);
        if (step.operation == DO_POWER && forms[top].kind == VARIABLE && forms[top + 1].kind == NUMBER) {
            double x = variables[forms[top].variable], power = forms[top + 1].offset;
            value = power == 2 ? x * x : power == 3 ? x * x * x : power == 4 ? x * x * x * x : value;
        }
        Form form = forms[top] = result_form(step, &forms[top], value);
        if (form.kind == LINEAR) {
            volatile double product = form.slope * variables[form.variable]; // not fused with the sum
            value = product + form.offset;
        }
        stack[top] = value;
    }
    return value;
}
