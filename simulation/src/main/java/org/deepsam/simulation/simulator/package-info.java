/** Draws the path of aggregate states that all parameter draws share, and simulates along it. */
package org.deepsam.simulation.simulator;
