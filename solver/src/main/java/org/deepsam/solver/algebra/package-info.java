/** Matrices in double precision. No other package of the solver names a matrix library. */
package org.deepsam.solver.algebra;
