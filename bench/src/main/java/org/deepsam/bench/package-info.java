/** Benchmarks. Each counts its own unit of work, so JMH's operations a second read directly. */
package org.deepsam.bench;
