/** Steady states, and the searches that find them. */
package org.deepsam.solver.steady;
