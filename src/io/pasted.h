/* Repairs what pages, chats and JSON writers add to a problem and YAML does not take. */
#ifndef DDELM_IO_PASTED_H
#define DDELM_IO_PASTED_H

/* In place. Lines keep their numbers. */
void repair_pasted(char *text);

#endif
