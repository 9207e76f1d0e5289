/**
 * The network that stands for the values, the master equation's residual under it, and the
 * certificate that says whether a trained network can be used.
 */
package org.deepsam.solver.solution;
