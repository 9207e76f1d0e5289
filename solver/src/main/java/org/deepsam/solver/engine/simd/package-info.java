/**
 * The single-precision engine on the Vector API. A graph is expanded into scalars, fused into sums
 * of products, and run by a few kernels on one tile of lanes at a time. Few kernels means little
 * for the JIT to compile, which matters when training takes seconds.
 */
package org.deepsam.solver.engine.simd;
