/** Loads a server over loopback UDP, checks every answer, and measures what it cost. */
package org.locsip.benchmarks.load;
