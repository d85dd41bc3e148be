/** Global Permissions Management (LOCSIP 5.9). */
package org.locsip.enablers.gpm;
