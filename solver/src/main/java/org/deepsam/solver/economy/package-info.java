/**
 * A model together with the user's choices (which parameters are free, whether states switch), as
 * flat graphs that the numerical code can use without knowing the model.
 */
package org.deepsam.solver.economy;
