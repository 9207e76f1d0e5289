/** Solutions that need no network, in double precision. */
package org.deepsam.solver.equilibrium;
