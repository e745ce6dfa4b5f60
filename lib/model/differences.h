#ifndef VR_MODEL_DIFFERENCES_H
#define VR_MODEL_DIFFERENCES_H

/*
 * The derivative of function(object) by *variable, which it reads, from central differences of
 * sixth order. The step shrinks until the estimate settles; *error is how far it may be out.
 * The variable is left as it was.
 */
double vr_derivative(double (*function)(const void *), const void *object, double *variable,
                     double *error);

#endif
