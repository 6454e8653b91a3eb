@echo off
rem Runs simulate, optimize, fit and gather from the archive, with nothing but Java.
setlocal
set "java=java"
if exist "%JAVA_HOME%\bin\java.exe" set "java=%JAVA_HOME%\bin\java.exe"
"%java%" "@%~dp0..\lib\vector.options" -cp "%~dp0..\lib\*" gliopinn.cli.Main %*
exit /b %errorlevel%
