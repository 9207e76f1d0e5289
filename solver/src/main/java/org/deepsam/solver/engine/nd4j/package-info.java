/**
 * The engine on ND4J, for CUDA on a driver with a GPU. The same code runs on ND4J's CPU backend.
 */
package org.deepsam.solver.engine.nd4j;
