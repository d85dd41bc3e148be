/** The backup and restore commands. */
package org.locsip.cli.backup;
