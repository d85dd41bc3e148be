/** All rules and lists at once: their export and import. */
package org.locsip.cli.documents;
