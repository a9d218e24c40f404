/* Repairs what pages, word processors and JSON writers add to a problem against YAML's rules. */
#ifndef DDELM_INPUT_PASTED_H
#define DDELM_INPUT_PASTED_H

/* In place. Lines keep their numbers. */
void repair_pasted(char *text);

#endif
