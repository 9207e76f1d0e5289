/** The engine in plain Java and double precision. It runs a graph as written, with no fusion. */
package org.deepsam.solver.engine.reference;
