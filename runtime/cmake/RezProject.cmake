# Projects that also build on Windows call rez_project(). Elsewhere it changes nothing, in rez as here.
function(rez_project)
endfunction()
