/**
 * The simulated method of moments: the objective, its minimum, and what can be inferred from it.
 */
package org.deepsam.surrogate.estimation;
