/** Steps a distribution through time, with steps and stages chosen from the drift's eigenvalues. */
package org.deepsam.solver.stepping;
