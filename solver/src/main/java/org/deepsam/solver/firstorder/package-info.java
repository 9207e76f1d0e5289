/**
 * The model linearised at its steady state, and the solutions without a network that rest on that.
 */
package org.deepsam.solver.firstorder;
