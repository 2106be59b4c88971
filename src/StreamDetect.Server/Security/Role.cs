namespace StreamDetect.Server.Security;

/// <summary>Each may do all that those before it may. The names are part of the token file's format.</summary>
public enum Role
{
    Viewer = 1,
    Clinician,
    Admin,
}
