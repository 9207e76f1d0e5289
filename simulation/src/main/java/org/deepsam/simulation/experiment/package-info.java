/**
 * Follows an economy from a chosen start, through imposed states and then by chance, and averages
 * over the paths.
 */
package org.deepsam.simulation.experiment;
