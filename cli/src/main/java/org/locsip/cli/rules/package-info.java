/** The rules command, which speaks XCAP. */
package org.locsip.cli.rules;
