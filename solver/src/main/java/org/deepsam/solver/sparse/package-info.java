/**
 * Large models whose agents meet only through a few totals and prices, solved with banded matrices.
 */
package org.deepsam.solver.sparse;
