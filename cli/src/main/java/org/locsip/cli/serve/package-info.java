/** The serve command, and the command line of the server's JVM. */
package org.locsip.cli.serve;
