/** The {@code locsip} command. Nothing here is API. */
package org.locsip.cli;
