/** All rules and lists at once: their export and import, and the move to PostgreSQL. */
package org.locsip.cli.documents;
