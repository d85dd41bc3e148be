/** The command for charging records. */
package org.locsip.cli.charging;
