/** The users and trackers commands, which edit files in the data folder. */
package org.locsip.cli.accounts;
